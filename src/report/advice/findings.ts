import type { History } from '../../search/history.js';
import type { Surrogate } from '../../search/model/surrogate.js';
import type { Best, Candidate, SearchStatus } from '../../search/types.js';
import type { MetricSummary } from '../data.js';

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

/** Whether the settings were shown to explain the metric beyond noise. */
export function isExplained({ importance }: MetricSummary): boolean {
  return importance[0].share > 0;
}

/** Whether there are enough results to say that something is absent. */
export function isWellSampled({ settings, cube }: History): boolean {
  const scored = settings.filter(({ complete, stopped }) => complete + stopped > 0);
  return scored.length >= Math.max(20, 5 * cube.axes.length);
}
