import type { Point } from '../../../space/cube.js';
import type { Allowed } from '../../allowed.js';
import type { Memo } from '../../events.js';
import type { History, Setting } from '../../history.js';
import { metricOf, requiredMetrics } from '../../metrics.js';
import { evidenceOf, evidenceOfSuccess } from '../../model/evidence.js';
import { fit } from '../../model/fit.js';
import { priorMode, type Hyperparameters } from '../../model/hyperparameters.js';
import { Surrogate } from '../../model/surrogate.js';
import { frontOf, standingsOf, type Standing } from '../../standings.js';

/** What the models say at one ask. */
export interface Beliefs {
  /** One for each required metric, the objectives first. */
  models: Surrogate[];
  /** Positive where runs get through. There is none until a trial has failed. */
  success?: Surrogate;
  standings: Standing[];
  /** Empty until a setting has met the limits. */
  front: Standing[];
  /** Where trials are running. */
  pending: Point[];
  memo?: Memo;
}

/** Most of a space is worse than the places that a search has dwelt on: by this many deviations. */
const PESSIMISM = 2;
/** The hyperparameters are fitted again when the results have grown by this share. */
const REFIT_AFTER = 0.08;
const MOST_PENDING = 64;

/** Builds the models for each ask. Their hyperparameters change slowly, and are kept in memos. */
export class Modeller {
  private fits: Hyperparameters[] = [];
  private fittedAt = 0;

  constructor(
    private readonly history: History,
    private readonly allowed: Allowed,
  ) {}

  /** At least one of the settings must have a score. */
  beliefs(settings: Setting[]): Beliefs {
    const { history } = this;
    const { cube, definition, version } = history;
    const metrics = requiredMetrics(definition).map((name) => metricOf(definition, name));
    const failed = settings.filter((setting) => setting.failed > 0);
    const evidence = metrics.map((metric) => evidenceOf(history, metric, settings));
    if (failed.length > 0) evidence.push(evidenceOfSuccess(settings));

    const stale =
      this.fits.length < evidence.length || version - this.fittedAt > REFIT_AFTER * (version - 1);
    const fits = stale ? evidence.map((each, m) => fit(cube, each, this.fits[m])) : this.fits;

    const pending = this.pending();
    // A failed run shows no score, but there is no more to learn at its setting either.
    const expected = [...failed.map(({ point }) => point), ...pending];
    const models = metrics.map(({ sign }, m) => {
      const pessimism = m < definition.objectives.length ? PESSIMISM : 0;
      const model = new Surrogate(cube, evidence[m], fits[m], sign, {
        room: expected.length,
        pessimism,
      });
      for (const point of expected) model.expect(point);
      return model;
    });
    const standings = standingsOf(history, models, this.allowed.among(settings));
    const last = metrics.length;
    return {
      models,
      success: evidence[last] && new Surrogate(cube, evidence[last], fits[last], 1),
      standings,
      front: frontOf(standings, definition.objectives.length),
      pending,
      memo: stale ? { fits, at: version } : undefined,
    };
  }

  recall({ fits, at }: Memo): void {
    // Fits of another shape, from another version of the model, are made again.
    const { length } = priorMode(this.history.cube);
    if (Array.isArray(fits) && fits.every((fit: Hyperparameters) => fit.length === length)) {
      this.fits = fits as Hyperparameters[];
      this.fittedAt = at as number;
    }
  }

  private pending(): Point[] {
    const { trials, counts } = this.history;
    const points = [];
    for (let i = trials.length - 1; points.length < Math.min(counts.running, MOST_PENDING); i--) {
      if (trials[i].state === 'running') points.push(trials[i].setting.point);
    }
    return points;
  }
}
