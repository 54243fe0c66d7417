import { InputError, show } from '../input/errors.js';
import type { Result, TrialRecord } from '../search/types.js';
import { canonical } from './canonical.js';
import type { StudyState } from './state.js';
import type { StudySnapshot } from './snapshot.js';

/** How many of another study's results a new one started from. */
export interface Inheritance {
  kept: number;
  of: number;
}

type Lists = { tryFirst?: unknown; knownResults?: unknown };

/** By these a stored study knows the items of `tryFirst` and `knownResults` that it has had. */
export async function digestsOf({ tryFirst, knownResults }: Lists): Promise<Map<unknown, string>> {
  const items = [tryFirst, knownResults].filter(Array.isArray).flat() as unknown[];
  const digests = new Map<unknown, string>();
  for (const item of items) {
    const hash = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(canonical(item)));
    digests.set(item, btoa(String.fromCharCode(...new Uint8Array(hash, 0, 12))));
  }
  return digests;
}

/** Applies the items that no earlier opening has applied. */
export function warmUp(state: StudyState, lists: Lists, known: Map<unknown, string>): void {
  const applied = new Map<string, number>();
  for (const digest of state.warmed) applied.set(digest, (applied.get(digest) ?? 0) + 1);
  const digests: string[] = [];
  const isNew = (item: unknown) => {
    const digest = known.get(item);
    if (!digest) return true;
    const times = applied.get(digest) ?? 0;
    if (times > 0) applied.set(digest, times - 1);
    else digests.push(digest);
    return times === 0;
  };
  const fresh = (list: unknown) => (Array.isArray(list) ? list.filter(isNew) : list);
  state.machine.warmStart({
    tryFirst: fresh(lists.tryFirst),
    knownResults: fresh(lists.knownResults),
  });
  if (digests.length > 0) state.record({ type: 'warmed', digests });
}

/** Adds those results of `source` that fit the new study's space and measure what it optimizes. */
export function inherit(state: StudyState, source: StudySnapshot): Inheritance {
  const results = source.trials().filter((trial) => trial.state === 'complete');
  const misfits = [];
  for (const trial of results) {
    try {
      state.machine.add(trial.params, resultFor(state, source, trial));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      misfits.push(error.message.replace(/^add: /, ''));
    }
  }
  if (results.length > 0 && misfits.length === results.length) {
    throw new InputError(
      `from: no result of ${show(source.name)} fits the new study. For one, ${misfits[0]}\n` +
        'Leave from out, or adapt the results and give them as knownResults (stosoo import).',
    );
  }
  return { kept: results.length - misfits.length, of: results.length };
}

function resultFor({ header }: StudyState, source: StudySnapshot, trial: TrialRecord): Result {
  const [was, now] = [source.settings.metric, header!.settings?.metric];
  if (was !== undefined && now !== undefined && was !== now) {
    throw new InputError(`its score is ${show(was)}, not ${show(now)}.`);
  }
  const [old, fresh] = [source.definition, header!.definition].map((d) => d.objectives[0].name);
  // An unnamed score is taken to be the other study's first objective.
  const name = old === 'score' || fresh === 'score' ? fresh : old;
  if (name === fresh && !trial.metrics) return trial.score!;
  return { [name]: trial.score!, ...trial.metrics };
}
