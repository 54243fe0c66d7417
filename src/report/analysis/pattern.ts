import { recordOf, type Entry, type History } from '../../search/history.js';
import { metricOf } from '../../search/metrics.js';
import { surrogateOf } from '../../search/model/surrogate.js';
import { agreement, BEYOND_CHANCE, scoreAt } from './ranks.js';
import { historyOf } from './replay.js';
import { evenly } from './sample.js';

const FOLDS = 5;
const MOST_TRIALS = 120;
/**
 * Trials are ranked by their prediction, and again by that less two standard deviations. A search
 * leaves a poor region after a trial or two, so being far from the others is itself a bad sign.
 */
const CAUTIONS = [0, 2];

/**
 * Whether the settings explain a metric beyond noise: models that were fitted without a trial must
 * rank it better than chance would. A model finds shapes in pure noise too, so its fit is no proof.
 */
export function hasPattern(history: History, metric: string): boolean {
  const { definition } = history;
  const complete = history.trials.filter(({ state }) => state === 'complete');
  if (new Set(complete.map((trial) => history.valueOf(trial, metric))).size < 2) return false;
  if (definition.noise === 'none') return true;

  // Final scores come first: they are quick to model, and show the pattern where early ones mislead.
  if (isPredicted(history, metric, complete, { curves: false })) return true;
  // Learning curves are of the first objective, so they rank stopped trials by that one only.
  const ended = history.trials.filter(({ state }) => state === 'complete' || state === 'stopped');
  const isScore = metric === definition.objectives[0].name;
  return (
    isScore &&
    ended.length > complete.length &&
    isPredicted(history, metric, ended, { curves: true })
  );
}

function isPredicted(
  history: History,
  metric: string,
  among: Entry[],
  { curves }: { curves: boolean },
): boolean {
  const { definition } = history;
  const trials = evenly(among, MOST_TRIALS);
  const records = trials
    .map(recordOf)
    .map((record) => (curves ? record : { ...record, curve: [] }));
  if (trials.length < FOLDS) return false;

  const { sign } = metricOf(definition, metric);
  const predicted = new Map<Entry, number[]>();
  for (let fold = 0; fold < FOLDS; fold++) {
    const seen = records.filter((_, i) => i % FOLDS !== fold);
    const unseen = trials.filter((_, i) => i % FOLDS === fold);
    const model = surrogateOf(historyOf(definition, seen), metric);
    if (!model) return false;
    model.predict(unseen.map(({ setting }) => setting.point)).forEach(({ mean, sd }, i) => {
      const rewards = CAUTIONS.map((caution) => sign * model.toValue(mean - caution * sd));
      predicted.set(unseen[i], rewards);
    });
  }
  const observed = (a: Entry, b: Entry) => sign * observedGap(history, metric, a, b);
  return CAUTIONS.some((_, c) => {
    const expected = (a: Entry, b: Entry) => predicted.get(a)![c] - predicted.get(b)![c];
    return agreement(trials, expected, observed) > BEYOND_CHANCE;
  });
}

/** How far one trial's value lies above another's: at the end, or else at the step where one stopped. */
function observedGap(history: History, metric: string, a: Entry, b: Entry): number {
  const step = Math.min(a.stoppedAt ?? Infinity, b.stoppedAt ?? Infinity);
  const [first, second] = [a, b].map((trial) =>
    step === Infinity ? history.valueOf(trial, metric) : scoreAt(trial, step),
  );
  return first === undefined || second === undefined ? 0 : first - second;
}
