import type { LayersModel } from '@tensorflow/tfjs';
import { checkOneOf, isRecord } from '../../../src/input/checks.js';
import { InputError, show } from '../../../src/input/errors.js';
import type { Direction, Metrics, SearchSetup } from '../../../src/search/types.js';
import { COSTS } from '../costs.js';
import type { TrainSetup } from '../types.js';
import { logKeys } from './compiled.js';
import { namedScores, prefixesOf, SCORE_KINDS } from './named-scores.js';

type GoalSetup = Pick<TrainSetup, 'metric' | 'direction' | 'objectives'> &
  Pick<SearchSetup, 'limits'>;

const HIGHER_IS_BETTER = /(^|_)(acc|precision|recall(_\d+)?|f1|auc|r2Score)$|[aA]ccuracy$/;
// tfjs's cosine metric is negated, like the loss of the same name.
const LOWER_IS_BETTER =
  /(^|_)(loss|ce|mse|mae|mape|cosine|cosineProximity|logcosh|poisson|kullbackLeiblerDivergence)$|(error|crossentropy|hinge)$/i;

function directionOf(metric: string): Direction | undefined {
  if (HIGHER_IS_BETTER.test(metric)) return 'maximize';
  return LOWER_IS_BETTER.test(metric) || Object.hasOwn(COSTS, metric) ? 'minimize' : undefined;
}

/** The name of the metric that gives a trial its score. */
export function scoreName({ metric = 'val_loss', objectives }: GoalSetup): string {
  if (isRecord(objectives)) return Object.keys(objectives)[0];
  return typeof metric === 'string' ? metric : 'score';
}

/** Every metric that each trial has to measure. */
export function requiredMetrics(setup: GoalSetup): string[] {
  const named = Object.keys({ ...setup.objectives, ...setup.limits });
  return [...new Set([scoreName(setup), ...named])];
}

/** What the search optimizes. A single metric is named too, so that reports can show its name. */
export function objectivesOf(setup: GoalSetup): Readonly<Record<string, Direction>> {
  const { metric, direction, objectives } = setup;
  if (objectives !== undefined) {
    if (direction === undefined && typeof metric !== 'string') return objectives;
    throw new InputError(
      `objectives names each metric and its direction, so leave out ` +
        `${direction === undefined ? 'metric' : 'direction'}.`,
    );
  }
  const name = scoreName(setup);
  const chosen = direction ?? (typeof metric === 'function' ? undefined : directionOf(name));
  if (chosen === undefined) {
    throw new InputError(
      `Is ${typeof metric === 'function' ? 'the result of your metric function' : show(name)} ` +
        `better when lower or higher? Add direction: 'minimize' or direction: 'maximize'.`,
    );
  }
  return { [name]: checkOneOf('direction', chosen, ['minimize', 'maximize']) };
}

/** 1 if a lower score is better, and -1 if a higher one is. */
export function signOf(setup: GoalSetup): number {
  return objectivesOf(setup)[scoreName(setup)] === 'minimize' ? 1 : -1;
}

/** Whether none of these metrics breaks a limit. */
export function meetsLimits({ limits = {} }: GoalSetup, metrics: Metrics): boolean {
  return Object.entries(limits).every(
    ([name, { min = -Infinity, max = Infinity }]) => !(metrics[name] < min || metrics[name] > max),
  );
}

/** Refuses a goal that names a metric which neither the model nor the scoring function gives. */
export function checkMetrics(setup: GoalSetup, model: LayersModel, scored: string[] = []): void {
  const required = requiredMetrics(setup);
  const offered = prefixesOf(model).flatMap((prefix) => SCORE_KINDS.map((kind) => prefix + kind));
  const known = [...new Set([...logKeys(model), ...scored, ...offered, ...Object.keys(COSTS)])];
  const named = namedScores(model, required).map(({ name }) => name);
  const unknown = required.find((name) => !known.includes(name) && !named.includes(name));
  if (unknown === undefined) return;
  const hint =
    /acc/i.test(unknown) && !logKeys(model).some((name) => /acc/i.test(name))
      ? " For val_acc, compile the model with metrics: ['accuracy']."
      : '';
  throw new InputError(`Unknown metric ${show(unknown)}. Choose from: ${known.join(', ')}.${hint}`);
}
