import type { Entry, Setting } from '../../search/history.js';
import { highest } from '../../search/ranking.js';
import { Z90 } from '../../search/model/normal.js';
import type { Surrogate } from '../../search/model/surrogate.js';
import { gaussian, randomFor } from '../../search/random.js';
import type { Best, Candidate } from '../../search/types.js';
import { within } from '../analysis/range.js';
import { evenly, median, spread } from '../analysis/sample.js';
import type { Advice } from '../data.js';
import { count, formatDuration, formatNumber } from '../format.js';
import { isExplained, isWellSampled, type Findings } from './findings.js';
import { hidesEndings } from './stopping.js';

/** A gain below this share of the gap between a typical setting and the best is not worth a run. */
const NEGLIGIBLE = 0.01;
const PROBES = 300;

const more = (evidence: string): Advice[] => [
  { kind: 'continue', headline: 'More trials are likely to help', evidence },
];
const enough = (evidence: string): Advice[] => [
  { kind: 'stop', headline: 'More trials are unlikely to help', evidence },
];

/** Says whether going on is worth it, when the results point one way. */
export function budgetAdvice(findings: Findings): Advice[] {
  const { history, status, model, best, front, metrics } = findings;
  if (status.ended && status.ended.reason !== 'budget') {
    return [{ kind: 'stop', headline: 'This search is over', evidence: status.ended.message }];
  }
  if (!model || !isExplained(metrics[0]) || history.settings.length < 8) return [];
  if (front.length > 0) return frontAdvice(findings, front);
  return best?.feasible ? scoreAdvice(findings, model, best) : [];
}

function scoreAdvice(findings: Findings, model: Surrogate, best: Best): Advice[] {
  const { history, metrics } = findings;
  const { cube, sign, settings, definition } = history;
  const [{ name, range }] = metrics;
  const reward = (target: number) => sign * model.toValue(target);
  const point = cube.encode(best.params);
  const present = reward(model.predict([point])[0].mean);

  const random = randomFor(0, 'advice');
  const far = spread(cube, PROBES, random).map((probe) => cube.snap(probe));
  const near = far.map((_, i) =>
    cube.snap(point.map((unit) => unit + (0.2 * gaussian(random) * i) / PROBES)),
  );
  const stopped = settings.filter(({ complete, stopped }) => complete === 0 && stopped > 0);
  const unfinished = evenly(stopped, PROBES).map((setting) => setting.point);
  const predictions = model.predict([...far, ...near, ...unfinished]);
  const typical = median(predictions.slice(0, PROBES).map(({ mean }) => model.toValue(mean)));
  const worthwhile = Math.max(best.noise, NEGLIGIBLE * (present - sign * within(range, typical)));

  const cut = Math.ceil((2 * settings.length) / 3);
  const early = bestOf(findings, model, settings.slice(0, cut));
  if (early === undefined) return [];
  const gain = present - reward(early);
  const recent = describeLast(findings, history.trials.length - settings[cut].trials[0].id + 1);
  // With a limit or a constraint, the places that the model favours may be out of bounds.
  const free = !definition.constrained && Object.keys(definition.limits).length === 0;
  const hope = (z: number) =>
    Math.max(...predictions.map(({ mean, sd }) => reward(mean + z * sd))) - present;

  if (gain > 2 * worthwhile && hope(Z90 / 2) > worthwhile) {
    return more(`The last ${recent} still improved ${name} by about ${formatNumber(gain, 2)}.`);
  }
  if (free && hope(-Z90 / 2) > worthwhile) {
    const expected = formatNumber(hope(0), 2);
    return more(`The results point to untried settings that improve ${name} by about ${expected}.`);
  }
  if (gain > worthwhile || !isWellSampled(history) || hidesEndings(history)) return [];
  if (free && hope(Z90 / 2) > worthwhile) return [];
  const stalled = `The last ${recent} improved ${name} by less than ${formatNumber(worthwhile, 2)}`;
  return enough(`${stalled}${free ? ', and nothing untried in these ranges promises more' : ''}.`);
}

/** The latest trials, with what they cost if the budget is in steps or seconds: `9 trials (4m 10s)`. */
function describeLast({ history, status }: Findings, amount: number): string {
  const total = (cost: (trial: Entry) => number | undefined) =>
    history.trials.slice(-amount).reduce((sum, trial) => sum + (cost(trial) ?? 0), 0);
  const costs = [
    ...(status.steps
      ? [
          count(
            total(({ curve }) => curve?.at(-1)?.step),
            'step',
          ),
        ]
      : []),
    ...(status.seconds ? [formatDuration(total(({ seconds }) => seconds))] : []),
  ];
  return count(amount, 'trial') + (costs.length > 0 ? ` (${costs.join(', ')})` : '');
}

/** The model's view of the best of these settings, among those that meet the limits. */
function bestOf({ history }: Findings, model: Surrogate, settings: Setting[]): number | undefined {
  const limits = Object.entries(history.definition.limits);
  const meetsLimits = ({ trials }: Setting) =>
    trials.some(
      (trial) =>
        trial.state === 'complete' &&
        limits.every(([metric, { min = -Infinity, max = Infinity }]) => {
          const value = history.valueOf(trial, metric);
          return value >= min && value <= max;
        }),
    );
  const leaders = settings.filter(meetsLimits).sort((a, b) => b.mean - a.mean);
  const predictions = model.predict(leaders.slice(0, PROBES).map(({ point }) => point));
  return highest(predictions, ({ mean }) => mean)?.mean;
}

function frontAdvice(findings: Findings, front: Candidate[]): Advice[] {
  const { history } = findings;
  if (!front[0].feasible) return [];
  const { length } = history.trials;
  const recent = Math.floor(length / 3);
  const found = front.filter(({ trialIds }) => trialIds[0] > length - recent).length;
  const last = `The last ${describeLast(findings, recent)}`;
  if (found >= Math.max(2, front.length / 3)) {
    return more(`${last} found ${found} of the ${front.length} settings on the front.`);
  }
  const isSettled = found === 0 && isWellSampled(history) && !hidesEndings(history);
  return isSettled ? enough(`${last} added nothing to the front.`) : [];
}
