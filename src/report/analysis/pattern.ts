import { recordOf, type Entry, type History } from '../../search/history.js';
import { surrogateOf } from '../../search/model/surrogate.js';
import { historyOf } from './replay.js';
import { evenly } from './sample.js';

const FOLDS = 5;
const MOST_TRIALS = 120;
/** Chance alone passes this many standard errors about once in forty times. */
const THRESHOLD = 2;

/**
 * Whether the settings explain a metric beyond noise: models that were fitted without a trial must
 * rank it better than chance would. A model finds shapes in pure noise too, so its fit is no proof.
 */
export function hasPattern(history: History, metric: string): boolean {
  const { definition } = history;
  const complete = history.trials.filter(({ state }) => state === 'complete');
  if (new Set(complete.map((trial) => history.valueOf(trial, metric))).size < 2) return false;
  if (definition.noise === 'none') return true;

  // Learning curves are of the first objective, so they rank stopped trials by that one only.
  const isScore = metric === definition.objectives[0].name;
  const ranked = history.trials.filter(
    ({ state }) => state === 'complete' || (isScore && state === 'stopped'),
  );
  const trials = evenly(ranked, MOST_TRIALS);
  if (trials.length < FOLDS) return false;

  const predicted = new Map<Entry, number>();
  for (let fold = 0; fold < FOLDS; fold++) {
    const seen = trials.filter((_, i) => i % FOLDS !== fold).map(recordOf);
    const unseen = trials.filter((_, i) => i % FOLDS === fold);
    const model = surrogateOf(historyOf(definition, seen), metric);
    if (!model) return false;
    model
      .predict(unseen.map(({ setting }) => setting.point))
      .forEach(({ mean }, i) => predicted.set(unseen[i], model.toValue(mean)));
  }
  const correlation = rankCorrelation(
    trials,
    (a, b) => predicted.get(a)! - predicted.get(b)!,
    (a, b) => observedGap(history, metric, a, b),
  );
  return correlation * Math.sqrt(trials.length - 1) > THRESHOLD;
}

/** How far one trial's value lies above another's: at the end, or else at the step where one stopped. */
function observedGap(history: History, metric: string, a: Entry, b: Entry): number {
  const step = Math.min(a.stoppedAt ?? Infinity, b.stoppedAt ?? Infinity);
  const [first, second] = [a, b].map((trial) =>
    step === Infinity
      ? history.valueOf(trial, metric)
      : trial.curve?.findLast((point) => point.step <= step)?.score,
  );
  return first === undefined || second === undefined ? 0 : first - second;
}

type Order<T> = (a: T, b: T) => number;

/** Spearman's ρ between two orders, with ties at their mean rank. NaN if either is all ties. */
function rankCorrelation<T>(items: readonly T[], first: Order<T>, second: Order<T>): number {
  const [a, b] = [first, second].map((order) =>
    items.map((item) => items.reduce((rank, other) => rank + Math.sign(order(item, other)), 0)),
  );
  const dot = (x: number[], y: number[]) => x.reduce((sum, value, i) => sum + value * y[i], 0);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}
