import { recordOf, type Entry, type History } from '../../search/history.js';
import { metricOf } from '../../search/metrics.js';
import { surrogateOf } from '../../search/model/surrogate.js';
import { historyOf } from './replay.js';
import { evenly } from './sample.js';

const FOLDS = 5;
const MOST_TRIALS = 120;
/** Chance alone passes this many standard errors a few times in a hundred. */
const THRESHOLD = 2;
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

  // Learning curves are of the first objective, so they rank stopped trials by that one only.
  const isScore = metric === definition.objectives[0].name;
  const ranked = history.trials.filter(
    ({ state }) => state === 'complete' || (isScore && state === 'stopped'),
  );
  const trials = evenly(ranked, MOST_TRIALS);
  if (trials.length < FOLDS) return false;

  const { sign } = metricOf(definition, metric);
  const predicted = new Map<Entry, number[]>();
  for (let fold = 0; fold < FOLDS; fold++) {
    const seen = trials.filter((_, i) => i % FOLDS !== fold).map(recordOf);
    const unseen = trials.filter((_, i) => i % FOLDS === fold);
    const model = surrogateOf(historyOf(definition, seen), metric);
    if (!model) return false;
    model.predict(unseen.map(({ setting }) => setting.point)).forEach(({ mean, sd }, i) => {
      const rewards = CAUTIONS.map((caution) => sign * model.toValue(mean - caution * sd));
      predicted.set(unseen[i], rewards);
    });
  }
  return CAUTIONS.some((_, c) => {
    const correlation = rankCorrelation(
      trials,
      (a, b) => predicted.get(a)![c] - predicted.get(b)![c],
      (a, b) => sign * observedGap(history, metric, a, b),
    );
    return correlation * Math.sqrt(trials.length - 1) > THRESHOLD;
  });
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

/**
 * The correlation between the logarithms of the ranks in two orders (Savage scores), which stresses
 * the lowest: most trials of a search differ by noise alone. NaN if either order is all ties.
 */
function rankCorrelation<T>(items: readonly T[], first: Order<T>, second: Order<T>): number {
  const [a, b] = [first, second].map((order) => {
    const scores = items.map((item) =>
      Math.log(
        items.reduce((rank, other) => rank + 1 + Math.sign(order(item, other)), 0) / items.length,
      ),
    );
    const mean = scores.reduce((sum, score) => sum + score) / scores.length;
    return scores.map((score) => score - mean);
  });
  const dot = (x: number[], y: number[]) => x.reduce((sum, value, i) => sum + value * y[i], 0);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}
