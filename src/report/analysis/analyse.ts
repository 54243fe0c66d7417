import type { History } from '../../search/history.js';
import { select } from '../../search/model/selection.js';
import { highest } from '../../search/ranking.js';
import type { StudyTrial } from '../../study/types.js';
import { advise } from '../advice/advise.js';
import type { ReportData } from '../data.js';
import type { Subject } from '../source.js';
import { checkpointAt, checkpointsOf, type CheckpointCache } from './checkpoints.js';
import { evenly } from './sample.js';

const MOST_ON_FRONT = 200;
const MOST_CURVES = 200;
const MOST_CURVE_POINTS = 50;

/** What was worked out before, for those who analyse one search again and again. */
export interface AnalysisCache {
  checkpoints: CheckpointCache;
  advised?: { key: string; conclusions: ReturnType<typeof advise> };
}

/** Works out what the page says about a search. */
export function analyse(
  subject: Subject,
  cache: AnalysisCache = { checkpoints: new Map() },
): ReportData {
  const { name, machine } = subject;
  const { definition } = machine;
  const trials = subject.trials();
  const status = machine.status();
  const key = `${machine.history.version} ${status.ended?.reason}`;
  if (cache.advised?.key !== key) cache.advised = { key, conclusions: advise(machine) };
  const { best, front, metrics, advice, rivals } = cache.advised.conclusions;
  const checkpoints = checkpointsOf(definition, trials, cache.checkpoints, (params) =>
    machine.allowed.has(params),
  );
  checkpoints.push(...checkpointAt(trials.length, best ?? front.at(0)));
  const withCurves = trials
    .filter(({ curve, state }) => curve && state !== 'retracted')
    .map(({ id }) => id);
  const curveIds = [...evenly(withCurves, MOST_CURVES), ...evenly(best?.trialIds ?? [], 10)];
  return {
    name,
    definition,
    status,
    trials: withThinCurves(machine.history, trials, curveIds),
    curveIds,
    best,
    front: [...evenly(front.slice(0, -1), MOST_ON_FRONT - 1), ...front.slice(-1)],
    frontSize: front.length,
    metrics,
    checkpoints,
    advice,
    rivals,
  };
}

/**
 * Keeps the page small however long the trials ran. Every curve keeps its last point. Those that the
 * page's model will see also keep their best one, and some that lie ever closer towards the start.
 */
function withThinCurves(history: History, trials: StudyTrial[], drawn: number[]): StudyTrial[] {
  const modelled = new Set(select(history));
  return trials.map((trial) => {
    const { id, curve } = trial;
    if (!curve) return trial;
    const kept = new Set([
      curve.at(-1),
      ...evenly(curve, drawn.includes(id) ? MOST_CURVE_POINTS : 0),
    ]);
    if (modelled.has(history.trials[id - 1].setting)) {
      kept.add(highest(curve, ({ score }) => history.sign * score));
      for (let at = curve.length; at >= 1; at /= Math.SQRT2) kept.add(curve[Math.round(at) - 1]);
    }
    return { ...trial, curve: curve.filter((point) => kept.has(point)) };
  });
}
