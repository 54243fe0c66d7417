import type { Cube, Point } from '../../space/cube.js';
import type { Lesson } from '../events.js';
import { fit } from '../model/fit.js';
import type { Hyperparameters } from '../model/hyperparameters.js';
import { Surrogate } from '../model/surrogate.js';
import { UNWARPED } from '../model/warp.js';

/** What a lesson says of every setting. It is the same all along an axis that its study lacked. */
export class Surface {
  /** Of the places that the earlier study tried, the best one that this space holds. */
  readonly summit: Point;
  readonly hyperparameters: Hyperparameters;
  private readonly model: Surrogate;
  private readonly top: number;

  constructor(
    private readonly cube: Cube,
    private readonly lesson: Lesson,
  ) {
    const points = lesson.points.map((units) =>
      // The kernel takes two choices for the same only if their places are equal to the last digit.
      this.pointOf(units).map((unit, d) => {
        const axis = cube.axes[d];
        return axis.ordered || unit < 0 ? unit : axis.unitOf(axis.valueAt(unit))!;
      }),
    );
    const observations = points.map((point, i) => ({
      point,
      reward: lesson.targets[i],
      count: 1,
      scatter: 0,
    }));
    const evidence = { observations, exact: false, warps: UNWARPED };
    this.hyperparameters = fit(cube, evidence);
    this.model = new Surrogate(cube, evidence, this.hyperparameters, 1);

    const inside = points.map((point) => cube.snap(point));
    const heights = this.means(inside);
    this.top = Math.max(...heights);
    this.summit = inside[heights.indexOf(this.top)];
  }

  /** How much better than the summit each point is, and so mostly below 0. */
  at(points: readonly Point[]): number[] {
    return this.means(points).map((mean) => mean - this.top);
  }

  /** Whether the earlier study varied this axis. */
  covers(d: number): boolean {
    return this.lesson.axes.includes(d);
  }

  private means(points: readonly Point[]): number[] {
    const { axes } = this.lesson;
    if (axes.length === this.cube.axes.length) return this.model.means(points);
    return this.model.means(points.map((point) => this.pointOf(axes.map((d) => point[d]))));
  }

  private pointOf(units: readonly number[]): Point {
    const point = [...this.cube.centre];
    this.lesson.axes.forEach((d, i) => (point[d] = units[i]));
    return point;
  }
}
