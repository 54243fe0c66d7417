import type { Point } from '../../../space/cube.js';
import type { Allowed } from '../../allowed.js';
import type { Memo } from '../../events.js';
import type { History, Setting } from '../../history.js';
import { metricOf, requiredMetrics } from '../../metrics.js';
import { evidenceOfCost } from '../../model/cost.js';
import { evidenceOf, type Evidence } from '../../model/evidence.js';
import { memoOf, metricModel, type Fits, type Fitted } from '../../model/fits.js';
import type { ProcessOptions } from '../../model/gaussian-process.js';
import { Penalties } from '../../model/penalties.js';
import { Risks } from '../../model/risks.js';
import { Surrogate } from '../../model/surrogate.js';
import { frontOf, standingsOf, type Standing } from '../../standings.js';

/** What the models say at one ask. */
export interface Beliefs {
  /** One for each required metric, the objectives first. */
  models: Surrogate[];
  /** There are none until a run has failed. */
  risks?: Risks;
  /** The log of a run's cost, where the budget counts it and it differs, and the log of what is left. */
  cost?: { model: Surrogate; logLeft: number };
  standings: Standing[];
  /** Empty until a setting has met the limits. */
  front: Standing[];
  /** Where trials are running. */
  pending: Point[];
  /** Whether a poor setting can be stopped early, so that a bold guess costs little. */
  canProbe: boolean;
  memo?: Memo;
}

/** Most of a space is worse than the places that a search has dwelt on: by this many deviations. */
const PESSIMISM = 1.6;
const MOST_PENDING = 64;
const MOST_STOPPED = 10;

/** Builds the models for one ask. At least one of the settings must have a score. */
export function beliefsOf(
  history: History,
  allowed: Allowed,
  fits: Fits,
  selected: Setting[],
): Beliefs {
  const { cube, definition, spending } = history;
  const fresh: Fitted = {};
  const modelOf = (name: string, evidence: Evidence, sign = 1, options?: ProcessOptions) =>
    new Surrogate(cube, evidence, fits.of(name, evidence, fresh), sign, options);

  const penalties = new Penalties(history, selected);
  const settings = penalties.valid;
  const risks = Risks.of(selected, penalties, (evidence) => modelOf('success', evidence));
  const unit = spending.units.at(-1);
  const costs = unit && evidenceOfCost(settings, unit);

  const pending = pendingOf(history);
  const expected = [...spent(selected, penalties, risks), ...pending];
  const metrics = requiredMetrics(definition).map((name) => metricOf(definition, name));
  const evidence = metrics.map((metric) => evidenceOf(history, metric, settings));
  const canProbe = !!evidence[0].curves && !!definition.earlyStopping;
  const models = metrics.map(({ sign }, m) => {
    const pessimism = m < definition.objectives.length && !canProbe ? PESSIMISM : 0;
    const options = { room: expected.length, pessimism };
    const model = modelOf(metricModel(m), evidence[m], sign, options);
    for (const point of expected) model.expect(point);
    return model;
  });
  const standings = standingsOf(history, models, allowed.among(settings), risks);
  return {
    models,
    risks,
    cost: costs && { model: modelOf(unit, costs), logLeft: Math.log(spending.left(unit)) },
    standings,
    front: frontOf(standings, definition.objectives.length),
    pending,
    canProbe,
    ...memoOf(fresh),
  };
}

/** Where no final score is known, and another trial would bring none: it would fail or be stopped again. */
function spent(settings: Setting[], penalties: Penalties, risks?: Risks): Point[] {
  const valid = new Set(penalties.valid);
  const pointsOf = (test: (setting: Setting) => boolean) =>
    settings.filter(test).map(({ point }) => point);
  const failed = pointsOf(
    (setting) => !valid.has(setting) || (setting.failed > 0 && setting.complete === 0),
  );
  const failing = risks?.mostlyFail(failed);
  const stopped = pointsOf(
    (setting) => valid.has(setting) && setting.stopped > 0 && setting.complete === 0,
  );
  return [...failed.filter((_, i) => failing![i]), ...stopped.slice(-MOST_STOPPED)];
}

function pendingOf({ trials, counts }: History): Point[] {
  const points = [];
  for (let i = trials.length - 1; points.length < Math.min(counts.running, MOST_PENDING); i--) {
    if (trials[i].state === 'running') points.push(trials[i].setting.point);
  }
  return points;
}
