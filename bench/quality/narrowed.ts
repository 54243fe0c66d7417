// Problems whose best setting lies at the ends of most ranges, as when ranges are chosen too narrow.
import { float, type Params } from 'stosoo';
import { randomFor } from '../../src/search/random.js';
import { mean } from '../summary.js';
import { cellOf, tableProblem, type Problem, type Table } from './problems.js';

/** By how much of the old range the optimum is left outside the new one. */
const MISS = 0.05;
const STARTS = 20;

/** A formula without its noise, on ranges that all end just short of its optimum. */
export function narrowedFormula(problem: Problem): Problem {
  const names = Object.keys(problem.space);
  const whole = names.map(() => [0, 1]);
  const ranges = lowest(problem, whole).at.map((u) => (u < 0.5 ? [u + MISS, 1] : [0, u - MISS]));
  return {
    name: `${problem.name}-narrowed`,
    space: Object.fromEntries(names.map((name, d) => [name, float(ranges[d][0], ranges[d][1])])),
    minimum: lowest(problem, ranges).value,
    truth: problem.truth,
    evaluate: problem.truth,
  };
}

/** A table's means, with each ordered list cut at its best value, on the side that keeps more. */
export function narrowedTable(table: Table): Problem {
  const means = table.scores.map(mean);
  const best = paramsAt(table, means.indexOf(means.reduce((a, b) => Math.min(a, b))));
  const params = table.params.map((axis) => {
    const { name, kind, values } = axis;
    const at = values.indexOf(best[name] as number);
    const kept = 2 * at < values.length ? values.slice(at) : values.slice(0, at + 1);
    return kind === 'ordinal' ? { ...axis, values: kept } : axis;
  });
  const length = params.reduce((cells, { values }) => cells * values.length, 1);
  const scores = Array.from({ length }, (_, cell) => [
    means[cellOf(table, paramsAt({ params }, cell))],
  ]);
  return tableProblem({ name: `${table.name}-narrowed`, params, scores });
}

function paramsAt({ params }: Pick<Table, 'params'>, cell: number): Params {
  const entries = params.toReversed().map(({ name, values }) => {
    const value = values[cell % values.length];
    cell = Math.floor(cell / values.length);
    return [name, value];
  });
  return Object.fromEntries(entries);
}

/** The minimum within some ranges, by compass searches from random starts. */
function lowest({ space, truth }: Problem, ranges: number[][]) {
  const names = Object.keys(space);
  const valued = (at: number[]) => ({
    at,
    value: truth(Object.fromEntries(names.map((name, d) => [name, at[d]]))),
  });
  const random = randomFor(0);
  const ends = Array.from({ length: STARTS }, () => {
    let best = valued(ranges.map(([low, high]) => low + random() * (high - low)));
    for (let step = 0.1; step > 1e-7;) {
      const better = ranges
        .flatMap(([low, high], d) =>
          [-step, step].map((by) =>
            valued(best.at.with(d, Math.min(high, Math.max(low, best.at[d] + by)))),
          ),
        )
        .find(({ value }) => value < best.value);
      if (better) best = better;
      else step /= 2;
    }
    return best;
  });
  return ends.reduce((a, b) => (b.value < a.value ? b : a));
}
