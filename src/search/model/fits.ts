import { isRecord } from '../../input/checks.js';
import type { Memo } from '../events.js';
import type { History } from '../history.js';
import type { Evidence } from './evidence.js';
import { fit } from './fit.js';
import { priorMode, type Hyperparameters } from './hyperparameters.js';

/** The hyperparameters are fitted again when the results have grown by this share. */
const REFIT_AFTER = 0.08;
/** A fit to curves takes longer. */
const REFIT_CURVES_AFTER = 0.14;

/** Hyperparameters by model, after the history's version when they were fitted. */
export type Fitted = Record<string, [at: number, ...Hyperparameters]>;

/** The name of the m-th required metric's model. The stopping rule shares the first one's fit. */
export const metricModel = (m: number) => `metric ${m}`;

/** The models' hyperparameters. They change slowly and are costly to fit, so memos keep them. */
export class Fits {
  private readonly kept: Fitted = {};

  constructor(private readonly history: History) {}

  /** Whatever had to be fitted anew is added to `fresh`, and is kept once that is recalled. */
  of(model: string, evidence: Evidence, fresh: Fitted): Hyperparameters {
    const { cube, version } = this.history;
    const [at, ...earlier] = this.kept[model] ?? [0];
    const suits = earlier.length === priorMode(cube, !!evidence.curves).length;
    const growth = evidence.curves ? REFIT_CURVES_AFTER : REFIT_AFTER;
    if (suits && version - at <= growth * (version - 1)) return earlier;
    const fitted = fit(cube, evidence, suits ? earlier : undefined);
    fresh[model] = [version, ...fitted];
    return fitted;
  }

  recall({ fitted }: Memo): void {
    if (isRecord(fitted)) Object.assign(this.kept, fitted);
  }
}

export function memoOf(fitted: Fitted): { memo?: Memo } {
  return Object.keys(fitted).length > 0 ? { memo: { fitted } } : {};
}
