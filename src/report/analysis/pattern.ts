import { recordOf, type History } from '../../search/history.js';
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
  const complete = history.trials.filter(({ state }) => state === 'complete');
  if (new Set(complete.map((trial) => history.valueOf(trial, metric))).size < 2) return false;
  if (history.definition.noise === 'none') return true;
  if (complete.length < FOLDS) return false;

  const trials = evenly(complete, MOST_TRIALS);
  const observed: number[] = [];
  const predicted: number[] = [];
  for (let fold = 0; fold < FOLDS; fold++) {
    const seen = trials.filter((_, i) => i % FOLDS !== fold).map(recordOf);
    const unseen = trials.filter((_, i) => i % FOLDS === fold);
    const model = surrogateOf(historyOf(history.definition, seen), metric)!;
    const predictions = model.predict(unseen.map(({ setting }) => setting.point));
    predicted.push(...predictions.map(({ mean }) => model.toValue(mean)));
    observed.push(...unseen.map((trial) => history.valueOf(trial, metric)));
  }
  return rankCorrelation(observed, predicted) * Math.sqrt(trials.length - 1) > THRESHOLD;
}

/** Spearman's ρ, with ties at their mean rank. NaN if either list is constant. */
function rankCorrelation(first: number[], second: number[]): number {
  const centredRanks = (values: number[]) =>
    values.map((value) => values.reduce((rank, other) => rank + Math.sign(value - other), 0));
  const dot = (a: number[], b: number[]) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const [a, b] = [centredRanks(first), centredRanks(second)];
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}
