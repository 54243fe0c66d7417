import { createHash } from 'node:crypto';
import { isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { Result, TrialRecord } from '../search/types.js';
import type { Ledger } from './ledger.js';
import type { StudySnapshot } from './view.js';

/** How many of another study's results a new one started from. */
export interface Inheritance {
  kept: number;
  of: number;
}

/** Applies the items of `tryFirst` and `knownResults` that no earlier opening has applied. */
export function warmUp(
  ledger: Ledger,
  lists: { tryFirst?: unknown; knownResults?: unknown },
): void {
  const applied = new Map<string, number>();
  for (const digest of ledger.warmed) applied.set(digest, (applied.get(digest) ?? 0) + 1);
  const digests: string[] = [];
  const isNew = (item: unknown) => {
    const digest = digestOf(item);
    const times = applied.get(digest) ?? 0;
    if (times > 0) applied.set(digest, times - 1);
    else digests.push(digest);
    return times === 0;
  };
  const fresh = (list: unknown) => (Array.isArray(list) ? list.filter(isNew) : list);
  ledger.machine.warmStart({
    tryFirst: fresh(lists.tryFirst),
    knownResults: fresh(lists.knownResults),
  });
  if (digests.length > 0) ledger.record({ type: 'warmed', digests });
}

function digestOf(item: unknown): string {
  const text = JSON.stringify([item], (_, value: unknown) => {
    if (typeof value === 'bigint') return String(value);
    if (!isRecord(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return createHash('sha256').update(text).digest('base64').slice(0, 16);
}

/** Adds those results of `source` that fit the new study's space and measure what it optimizes. */
export function inherit(ledger: Ledger, source: StudySnapshot): Inheritance {
  const results = source.trials().filter(({ state }) => state === 'complete');
  const misfits = [];
  for (const trial of results) {
    try {
      ledger.machine.add(trial.params, resultFor(ledger, source, trial));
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

function resultFor({ header }: Ledger, source: StudySnapshot, trial: TrialRecord): Result {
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
