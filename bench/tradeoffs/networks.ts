import { createSearch, type Params } from 'stosoo';
import { randomFor } from '../../src/search/random.js';
import { cellOf, tableProblem, type Table } from '../quality/problems.js';
import { mean, median } from '../summary.js';

/** The tables do not say how wide their data was. */
const INPUTS = 16;

/** A table of dense networks, with each cell's true loss and its number of weights. */
export class Networks {
  readonly losses: number[];
  readonly sizes: number[];
  /** A size that about a quarter of the cells meet. */
  readonly limit: number;
  private readonly volumes = new Map<boolean, ReturnType<Networks['volumeOn']>>();
  private readonly leastWithinLimit: number;

  constructor(readonly table: Table) {
    this.losses = table.scores.map(mean);
    this.sizes = table.scores.map((_, cell) => sizeOf(paramsOf(table, cell)));
    this.limit = this.sizes.toSorted((a, b) => a - b)[this.sizes.length >> 2];
    this.leastWithinLimit = this.losses.reduce(
      (least, loss, cell) => (this.sizes[cell] <= this.limit ? Math.min(least, loss) : least),
      Infinity,
    );
  }

  /** The cells that one of our searches recommends: its front, or its best under the limit. */
  recommend(
    algorithm: 'guided' | 'random',
    limited: boolean,
    budget: number,
    seed: number,
  ): number[] {
    const { space, evaluate } = tableProblem(this.table);
    const names = limited ? ['loss'] : ['loss', 'size'];
    const objectives = Object.fromEntries(names.map((name) => [name, 'minimize' as const]));
    const limits = limited ? { size: { max: this.limit } } : undefined;
    const search = createSearch({ space, objectives, limits, algorithm, budget, seed });
    const random = randomFor(seed, 'noise');
    for (let trial; (trial = search.ask());) {
      search.tell(trial, { loss: evaluate(trial.params, random), size: sizeOf(trial.params) });
    }
    return search.front().map(({ params }) => cellOf(this.table, params));
  }

  constrainedRegret([cell]: number[]): number {
    return this.sizes[cell] > this.limit ? Infinity : this.losses[cell] - this.leastWithinLimit;
  }

  /** The share of the true front's hypervolume that these cells' true values leave uncovered. */
  gap(cells: number[], logSize: boolean): number {
    if (!this.volumes.has(logSize)) this.volumes.set(logSize, this.volumeOn(logSize));
    const { of, whole } = this.volumes.get(logSize)!;
    return 1 - of(cells) / whole;
  }

  /** Volume is counted up to the table's median loss and its largest size. */
  private volumeOn(logSize: boolean) {
    const { losses } = this;
    const sizes = logSize ? this.sizes.map(Math.log) : this.sizes;
    const [worst, largest] = [median(losses), sizes.reduce((a, b) => Math.max(a, b))];
    const of = (cells: number[]) => {
      let [volume, least] = [0, worst];
      for (const cell of cells.toSorted((a, b) => sizes[a] - sizes[b])) {
        volume += Math.max(0, least - losses[cell]) * (largest - sizes[cell]);
        least = Math.min(least, losses[cell]);
      }
      return volume;
    };
    return { of, whole: of([...losses.keys()]) };
  }
}

function paramsOf({ params: axes }: Table, cell: number): Params {
  const params: Params = {};
  for (const { name, values } of axes.toReversed()) {
    params[name] = values[cell % values.length];
    cell = Math.floor(cell / values.length);
  }
  return params;
}

function sizeOf(params: Params): number {
  const { width, depth, n_units_1, n_units_2 } = params as Record<string, number>;
  const layers = [
    INPUTS,
    ...(width ? Array<number>(depth).fill(width) : [n_units_1, n_units_2]),
    1,
  ];
  return layers.slice(1).reduce((size, units, i) => size + (layers[i] + 1) * units, 0);
}
