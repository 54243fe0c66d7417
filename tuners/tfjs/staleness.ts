// Notices when a study's stored scores are not those of today's model and data.
import { show } from '../../src/input/errors.js';
import type { TrialRecord } from '../../src/search/types.js';
import type { SharedStudy } from '../../src/study/study.js';
import { requiredMetrics } from './scoring/goal.js';
import type { Trainer } from './trainer.js';

/** The share by which a score may differ on another back end, through rounding alone. */
const TOLERANCE = 1e-3;

const START_AFRESH = 'give the study a new name, and learnFrom the old one';

/** What to say, on resuming, of the changes since the study's scores were stored. */
export async function describeChanges(study: SharedStudy, trainer: Trainer) {
  const changes = study.arrival.changed.map(
    ({ name, was, now }) => `${name} (was ${was}; now ${now})`,
  );
  if (changes.length === 0) changes.push(...(await resized(study, trainer)));
  changes.push(...rescored(study, trainer));
  if (changes.length === 0) return undefined;
  return [
    `The study ${show(study.name)} holds scores from before a change to:`,
    ...changes.map((change) => `  - ${change}`),
    `Its estimates mix old scores with new. To keep them apart, ${START_AFRESH}.`,
  ].join('\n');
}

/** A study of the first release has no fingerprints, but each trial has its number of weights. */
async function resized(study: SharedStudy, trainer: Trainer): Promise<string[]> {
  const trial = study
    .snapshot()
    .trials()
    .find(({ metrics, origin }) => metrics?.parameters !== undefined && origin !== 'added');
  if (!trial) return [];
  const was = trial.metrics!.parameters;
  // If `build` fails, the trials will say how.
  const now = await trainer.countParams(trial).catch(() => was);
  return now === was ? [] : [`the model (trial ${trial.id} had ${was} weights; now ${now})`];
}

/** The first release, whose trials have no `seconds`, took these scores batch by batch. */
function rescored(study: SharedStudy, { setup }: Trainer): string[] {
  const isOld = ({ state, origin, seconds }: TrialRecord) =>
    state === 'complete' && origin !== 'added' && seconds === undefined;
  if (typeof setup.metric === 'function' || !study.snapshot().trials().some(isOld)) return [];
  return requiredMetrics(setup)
    .filter((name) => /(^|_)(precision|recall|r2Score)$/.test(name))
    .map((name) => `${name} (was a mean over batches; now that of all the rows)`);
}

/** What to say if the recommended trial, trained again, does not get its stored score. */
export function describeRetrained(trial: TrialRecord, name: string, again: number) {
  const { id, origin, score = NaN } = trial;
  const same = Math.abs(again - score) <= TOLERANCE * Math.abs(score);
  if (same || name === 'predictMs') return undefined;
  const [was, now] = [score, again].map((value) => Number(value.toPrecision(4)));
  const cause =
    origin === 'added'
      ? 'That result came from elsewhere.'
      : 'Either training does not repeat exactly here, or the model or the data changed: if so, ' +
        `${START_AFRESH}.`;
  return (
    `Trial ${id} was trained again for the final model, and its ${name} is ${now}, not the ` +
    `stored ${was}, on which the estimate rests. ${cause}`
  );
}
