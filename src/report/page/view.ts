import type { History } from '../../search/history.js';
import { excess } from '../../search/metrics.js';
import { surrogateOf, type Surrogate } from '../../search/model/surrogate.js';
import { randomFor } from '../../search/random.js';
import type { Candidate } from '../../search/types.js';
import type { Cube, Point } from '../../space/cube.js';
import type { StudyTrial } from '../../study/types.js';
import { historyOf } from '../analysis/replay.js';
import { evenly, spread } from '../analysis/sample.js';
import type { MetricSummary, ReportData } from '../data.js';
import { digitsFor, formatNumber } from '../format.js';
import type { Part as PagePart } from './page.js';
import { Shades } from './shades.js';

const MOST_SHADES = 200;

/** A piece of the report on one study. */
export type Part = PagePart<View>;

/** The data, seen through one of its metrics. */
export class View {
  readonly metric: MetricSummary;
  readonly history: History;
  readonly cube: Cube;
  readonly complete: StudyTrial[];
  readonly shades: Shades;
  /** The setting that the charts single out: the recommended one, or one on the front. */
  readonly chosen: Candidate | undefined;
  private fitted: Surrogate | undefined;

  constructor(
    readonly data: ReportData,
    metricIndex: number,
    /** The first trial of the setting picked from the front. */
    pickedId?: number,
  ) {
    this.metric = data.metrics[metricIndex];
    this.history = historyOf(data.definition, data.trials);
    this.cube = this.history.cube;
    this.complete = data.trials.filter(({ state }) => state === 'complete');
    this.shades = new Shades(this.complete.map(this.valueOf), this.metric.direction);
    const picked = data.front.find(({ trialIds }) => trialIds[0] === pickedId);
    this.chosen = data.best ?? picked ?? data.front.at(0);
  }

  /** Fitted here rather than stored, so that a file of any size can show every pair of parameters. */
  get model(): Surrogate | undefined {
    return (this.fitted ??= surrogateOf(this.history, this.metric.name));
  }

  /** What the model expects of the metric at these points. It needs a complete trial. */
  expected(points: readonly Point[]): number[] {
    const model = this.model!;
    return model.predict(points).map(({ mean }) => model.toValue(mean));
  }

  /**
   * Shades for a map of the space. Ranks among these values alone would leave most of it blank,
   * since trials crowd where scores are good, so half the ramp goes to the space at large.
   */
  mapShades(values: readonly number[]): Shades {
    const { cube } = this;
    const sorted = values.toSorted((a, b) => a - b);
    const own = [...evenly(sorted, MOST_SHADES), ...sorted.slice(-1)];
    const probes = spread(cube, Math.max(30, own.length), randomFor(0, 'shades'));
    const others = this.expected(probes.map((probe) => cube.snap(probe)));
    return new Shades([...own, ...others], this.metric.direction);
  }

  get chosenLabel(): string {
    const { best } = this.data;
    return !best ? 'selected' : best.feasible ? 'recommended' : 'closest';
  }

  /** The axes that have more than one value, the most important first. */
  get rankedAxes(): number[] {
    const { axes } = this.cube;
    return this.metric.importance.flatMap(({ name }) =>
      axes.flatMap(({ owner, size }, d) => (owner === name && size > 1 ? d : [])),
    );
  }

  /** A complete trial's value of the metric. */
  readonly valueOf = (trial: StudyTrial): number => this.measured(trial, this.metric.name)!;

  measured(trial: StudyTrial, name: string): number | undefined {
    return name === this.data.metrics[0].name ? trial.score : trial.metrics?.[name];
  }

  /** Whether a complete trial's own values lie outside a limit. */
  readonly breaksLimit = (trial: StudyTrial): boolean =>
    Object.entries(this.data.definition.limits).some(
      ([name, limit]) => excess(this.measured(trial, name)!, limit) > 0,
    );

  /** A value of a metric, with the digits that it takes to tell the trials apart. */
  text(value: number, { range } = this.metric): string {
    const gap = Math.abs(range.worst - range.best);
    const digits = Math.max(4, digitsFor(range.best, gap / 10));
    const text = formatNumber(value, digits);
    // Trailing zeros keep a column's digits in line.
    return /^-?\d+\.\d+$/.test(text) ? value.toPrecision(digits) : text;
  }
}
