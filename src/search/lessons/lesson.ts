import { isRecord } from '../../input/checks.js';
import { InputError, show } from '../../input/errors.js';
import { Cube } from '../../space/cube.js';
import type { Values } from '../../space/types.js';
import type { Definition, Lesson } from '../events.js';
import { warpsOf } from '../model/warp.js';
import type { TrialRecord } from '../types.js';
import { placeOf } from './place.js';

/** An earlier study. */
export interface Teacher {
  name?: string;
  /** As the user gave them. Only `params` and `score` are needed. */
  trials: unknown;
  /** Without these, its scores are taken to improve in this search's direction. */
  objectives?: Definition['objectives'];
}

/** These two bound the size of the event, and the cost of an ask. */
const MOST_TEACHERS = 20;
const MOST_POINTS = 80;
/** Where the warp bends, as in the model's own prior. */
const BEND = 1;

type Run = Partial<TrialRecord> & { params: Values };

/** What earlier studies have to teach a search. Throws if one of them has nothing. */
export function lessonsFrom(definition: Definition, teachers: readonly Teacher[]): Lesson[] {
  const { algorithm, space, objectives } = definition;
  if (teachers.length > 0 && algorithm.name !== 'guided') {
    throw new InputError(
      `learnFrom needs the default algorithm, as ${show(algorithm.name)} has no model to teach. Leave one of them out.`,
    );
  }
  if (teachers.length > MOST_TEACHERS) {
    throw new InputError(
      `learnFrom takes at most ${MOST_TEACHERS} studies, got ${teachers.length}. Keep those most like this one.`,
    );
  }
  const cube = new Cube(space);
  return teachers.map(({ name, trials, objectives: theirs }, i) => {
    const owner = name === undefined ? `learnFrom[${i}]` : `learnFrom: ${show(name)}`;
    const runs = runsOf(owner, trials);
    const rewards = rewardsOf(runs, objectives[0], theirs);
    return { ...(name !== undefined && { name }), ...lessonOf(owner, cube, runs, rewards) };
  });
}

function runsOf(owner: string, trials: unknown): Run[] {
  const isRun = (trial: unknown): trial is Run => isRecord(trial) && isRecord(trial.params);
  if (Array.isArray(trials) && trials.every(isRun)) return trials;
  const wrong: unknown = Array.isArray(trials) ? trials.find((it) => !isRun(it)) : trials;
  throw new InputError(
    `${owner} must be a list of trials, each with params and a score, got ${show(wrong)}. Write it like learnFrom: [january.trials()].`,
  );
}

/** How each run did, higher being better: NaN for one that tells nothing. */
function rewardsOf(runs: Run[], goal: Definition['objectives'][0], theirs?: Teacher['objectives']) {
  // This search's objective where the other measured it too, and else whatever that one was after.
  const isShared = runs.some(({ metrics }) => Number.isFinite(metrics?.[goal.name]));
  const { name, direction } = isShared ? goal : (theirs?.[0] ?? goal);
  const sign = direction === 'maximize' ? 1 : -1;
  const finite = (value: unknown) => (Number.isFinite(value) ? sign * (value as number) : NaN);
  const finals = runs.map(({ state = 'complete', score, metrics }) =>
    state === 'complete' ? finite(isShared ? metrics?.[name] : score) : NaN,
  );
  const sorted = finals.filter((reward) => !Number.isNaN(reward)).sort((a, b) => a - b);
  const curvesFit = runs.every(({ score, metrics }) => !isShared || score === metrics?.[name]);
  return runs.map(({ state, curve }, i) => {
    if (state === 'failed') return sorted.at(0) ?? NaN;
    if (state !== 'stopped' || !curvesFit) return finals[i];
    // Where it would have ended is not known, only that it was behind.
    return Math.min(finite(curve?.at(-1)?.score), sorted[sorted.length >> 1]);
  });
}

function lessonOf(owner: string, cube: Cube, runs: Run[], rewards: number[]): Lesson {
  const scored = runs
    .map(({ params }, i) => ({ params, reward: rewards[i] }))
    .filter(({ reward }) => !Number.isNaN(reward));
  if (!differ(scored)) {
    throw new InputError(
      `${owner} has no two different scores, so it cannot say which settings do better. Leave it out.`,
    );
  }

  const axes = [...cube.axes.keys()].filter((d) => {
    const axis = cube.axes[d];
    const values = scored.map(({ params }) => axis.valueIn(params));
    const places = new Set(values.map((it) => (it === undefined ? it : placeOf(axis, it))));
    places.delete(undefined);
    // A parameter that was held fixed there is as good as absent.
    return axis.size > 1 && places.size > 1;
  });
  const placed = scored.flatMap(({ params, reward }) => {
    const point = axes.map((d) => {
      const value = cube.axes[d].valueIn(params);
      return value === undefined ? cube.centre[d] : placeOf(cube.axes[d], value);
    });
    return point.every((unit) => unit !== undefined) ? { point, reward } : [];
  });
  if (axes.length === 0 || !differ(placed)) {
    throw new InputError(
      `${owner} varied none of this search's parameters, which are ${Object.keys(cube.space).join(', ')}. ` +
        `One of its settings is ${show(scored[0].params)}. Use the same names and kinds of value, or leave it out.`,
    );
  }

  const kept = thinned(placed.sort((a, b) => b.reward - a.reward || 0));
  const warp = warpsOf(kept.map(({ reward }) => reward))(BEND);
  const rounded = (number: number, parts: number) => Math.round(number * parts) / parts + 0;
  return {
    trials: placed.length,
    axes,
    points: kept.map(({ point }) => point.map((unit) => rounded(unit, 1e5))),
    targets: kept.map(({ reward }) => rounded(warp.forward(reward), 1e3)),
  };
}

function differ(results: { reward: number }[]): boolean {
  return results.some(({ reward }) => reward !== results[0].reward);
}

/** Of results ranked best first, the top few and then ever fewer, down to the worst. */
function thinned<T>(ranked: T[]): T[] {
  const spare = ranked.length - MOST_POINTS;
  if (spare <= 0) return ranked;
  const skipped = (i: number) => Math.floor(spare * (i / (MOST_POINTS - 1)) ** 2);
  return Array.from({ length: MOST_POINTS }, (_, i) => ranked[i + skipped(i)]);
}
