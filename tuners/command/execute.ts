// One run of the program, and what its way of ending means.
import { messageOf, show } from '../../src/input/errors.js';
import type { Values } from '../../src/space/types.js';
import { callFor, type Template, writeFiles } from './calling/call.js';
import type { TrialPlace } from './calling/placeholders.js';
import { type Exit, runProcessGroup } from './process-group.js';
import type { ProgramOutput } from './program-output.js';

/** The longest that a timer can wait. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export interface Timed extends Template {
  /** In seconds. */
  trialTimeout?: number;
}

/** Runs the program until it exits, its time is up or one of `signals` aborts. */
export async function execute(
  setup: Timed,
  params: Values,
  place: TrialPlace,
  output: ProgramOutput,
  signals: AbortSignal[],
): Promise<Exit> {
  const ending = new AbortController();
  const end = () => ending.abort();
  const { trialTimeout, cwd } = setup;
  const timer = trialTimeout && setTimeout(end, Math.min(trialTimeout * 1000, MAX_TIMER_MS));
  try {
    for (const signal of signals) {
      signal.throwIfAborted();
      signal.addEventListener('abort', end);
    }
    const call = callFor(setup, params, place);
    writeFiles(call, place.dir);
    return await runProcessGroup({
      words: call.words,
      cwd,
      // Into a pipe, Python would hold back its lines until it exits.
      env: { PYTHONUNBUFFERED: '1', ...process.env, ...call.variables },
      signal: ending.signal,
      onOutput: (stream, chunk) => output.write(stream, chunk),
    }).catch((error: unknown) => {
      throw new Error(`Cannot start ${show(call.words[0])} (${messageOf(error)}).`);
    });
  } finally {
    clearTimeout(timer);
    for (const signal of signals) signal.removeEventListener('abort', end);
    output.end();
  }
}

export function checkExit({ code, signal, cutShort }: Exit, setup: Timed, output: ProgramOutput) {
  if (cutShort) throw new Error(`The program timed out after ${setup.trialTimeout} s.`);
  if (signal) {
    const hint = signal === 'SIGKILL' ? ', perhaps for lack of memory' : '';
    throw new Error(`The program was killed by ${signal}${hint}.`);
  }
  if (code === 0) return;
  const last = output.lastError();
  if (last && /^sh: .*exec: /.test(last)) {
    const hint = 'If it is a script, check its #! line, or put its interpreter first.';
    throw new Error(`Cannot start ${last.replace(/^.*?exec: /, '')}. ${hint}`);
  }
  throw new Error(`The program exited with code ${code}${last ? `: ${last}` : '.'}`);
}
