// A closure cannot be sent to another process. So, as with node:cluster, a worker runs the same
// script again, and there the call that started it turns into the loop that serves trials. Calls
// that ended before that one return what they returned in the parent, without running anything.
import { AsyncLocalStorage } from 'node:async_hooks';
import { createHash } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '../../input/errors.js';
import type { TuneCall } from '../../study/platform.js';
import type { TuneResult } from '../../study/types.js';
import { pack, PARENT_VARIABLE, unpack, type CallOutcome } from './protocol.js';
import { askForBrief, serve, watchParent } from './serve.js';

/**
 * True in a worker process, which runs your script again up to the `tune` call that started it.
 * Use it to skip what must happen only once, such as deleting an old study or starting a server.
 */
export const isWorker: boolean =
  process.env[PARENT_VARIABLE] === String(process.ppid) && process.send !== undefined;

/** One call of `tune`, as its workers need to know it. */
export interface Brief {
  key: string;
  /** The outcomes of the calls that had ended before it. Throws if they were too large to keep. */
  earlier: () => Map<string, Uint8Array>;
}

/** Outcomes are kept for workers that may never be asked for, so their size is bounded. */
const MAX_BYTES = 32 * 2 ** 20;
const MAX_TRIALS = 100_000;

const noCalls = () => ({
  counts: new Map<string, number>(),
  outcomes: [] as [string, Uint8Array][],
  bytes: 0,
  insideTrial: new AsyncLocalStorage<true>(),
  brief: undefined as ReturnType<typeof askForBrief> | undefined,
});

// Global, because a loader such as jiti may give a script its own copy of this module.
const shared = globalThis as Record<symbol, ReturnType<typeof noCalls> | undefined>;
const CALLS = Symbol.for('stosoo.calls');
if (isWorker && !shared[CALLS]) watchParent();
const calls = (shared[CALLS] ??= noCalls());

/** Runs a call of `tune`, or in a worker does what stands for it. */
export async function meetCall(
  call: TuneCall,
  run: (brief: Brief) => Promise<TuneResult>,
): Promise<TuneResult> {
  if (calls.insideTrial.getStore()) return run({ key: '', earlier: refuseNesting });
  const key = keyOf(call.space);
  if (isWorker) return standIn(key, call);

  const [count, full] = [calls.outcomes.length, calls.bytes > MAX_BYTES];
  const earlier = () => (full ? refuseSize() : new Map(calls.outcomes.slice(0, count)));
  try {
    const result = await run({ key, earlier });
    remember(key, { result });
    return result;
  } catch (error) {
    remember(key, { thrown: pack(error) });
    throw error;
  }
}

async function standIn(key: string, { objective, prepare }: TuneCall): Promise<TuneResult> {
  await prepare?.();
  const { target, earlier } = await (calls.brief ??= askForBrief());
  if (key === target) {
    serve((params, trial) => calls.insideTrial.run(true, objective, params, trial));
  }
  const bytes = earlier.get(key);
  // Any other call runs beside the target in the parent, which is the one to see it through.
  if (!bytes) return new Promise(() => {});
  const outcome = deserialize(bytes) as CallOutcome;
  if ('thrown' in outcome) throw unpack(outcome.thrown);
  return outcome.result;
}

/** A call is known by its space, and by how many calls had that space before. */
function keyOf(space: unknown): string {
  if (calls.bytes > MAX_BYTES) return '';
  let digest = '';
  try {
    digest = createHash('sha256').update(JSON.stringify(space)).digest('base64');
  } catch {
    // Opening the study says what is wrong with such a space.
  }
  const count = calls.counts.get(digest) ?? 0;
  calls.counts.set(digest, count + 1);
  return `${digest}${count}`;
}

function remember(key: string, outcome: CallOutcome): void {
  if ('result' in outcome && outcome.result.trials.length > MAX_TRIALS) calls.bytes = Infinity;
  if (calls.bytes > MAX_BYTES) return;
  const bytes = serialize(outcome);
  calls.outcomes.push([key, bytes]);
  calls.bytes += bytes.length;
}

function refuseNesting(): never {
  throw new InputError('workers: a tune call inside a worker cannot have workers of its own.');
}

function refuseSize(): never {
  throw new InputError(
    "workers: the results of this script's earlier tune calls are too large to pass to a " +
      'worker. Move this call to a script of its own.',
  );
}
