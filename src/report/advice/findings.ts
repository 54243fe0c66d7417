import type { History } from '../../search/history.js';
import type { SearchMachine } from '../../search/machine.js';
import { requiredMetrics } from '../../search/metrics.js';
import { surrogateOf, type Surrogate } from '../../search/model/surrogate.js';
import type { Best, Candidate, SearchStatus } from '../../search/types.js';
import { directionOf, metricRange } from '../analysis/range.js';
import type { MetricSummary } from '../data.js';
import { importanceOf } from '../importance.js';

/** What advice is drawn from. */
export interface Findings {
  history: History;
  status: SearchStatus;
  /** Of the first objective. */
  model: Surrogate | undefined;
  best: Best | undefined;
  front: Candidate[];
  metrics: MetricSummary[];
}

export function findingsOf(machine: SearchMachine): Findings {
  const { definition, history } = machine;
  const single = definition.objectives.length === 1;
  return {
    history,
    status: machine.status(),
    model: surrogateOf(history),
    best: single ? machine.best() : undefined,
    front: single ? [] : machine.front(),
    metrics: requiredMetrics(definition).map((name) => ({
      name,
      direction: directionOf(definition, name),
      range: metricRange(history, name),
      importance: importanceOf(history, name),
    })),
  };
}

/** Whether the settings were shown to explain the metric beyond noise. */
export function isExplained({ importance }: MetricSummary): boolean {
  return importance[0].share > 0;
}

/** A parameter with no more importance than this is never said to matter. */
export const SMALL_SHARE = 0.02;

export function shareOf({ importance }: MetricSummary, parameter: string): number {
  return importance.find(({ name }) => name === parameter)!.share;
}

/** Whether there are enough results to say that something is absent. */
export function isWellSampled({ settings, cube }: History): boolean {
  const scored = settings.filter(({ complete, stopped }) => complete + stopped > 0);
  return scored.length >= Math.max(20, 5 * cube.axes.length);
}
