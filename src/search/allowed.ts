import { InputError, show } from '../input/errors.js';
import type { Point } from '../space/cube.js';
import type { AnyParams } from '../space/types.js';
import type { History } from './history.js';
import { randomFor, type Random } from './random.js';

export type Constraint = (params: AnyParams) => boolean;

/** How many settings to draw, and then to list, before concluding that there is none. */
const PATIENCE = 50_000;

/** The settings that may be handed out: all of the space, less what a constraint rules out. */
export class Allowed {
  /** The centre, or if that is ruled out, some other allowed point. */
  readonly start: Point;

  constructor(
    private readonly history: History,
    private readonly constraint?: Constraint,
  ) {
    const { cube, definition } = history;
    const start = this.hasPoint(cube.centre)
      ? cube.centre
      : this.find(randomFor(definition.seed, 'start'), (params) => this.has(params));
    if (!start) {
      throw new InputError(
        `The constraint rules out every setting that was tried on it, ${show(cube.decode(cube.centre))} among them. It should return true for the settings to keep; if very few are, narrow the space.`,
      );
    }
    this.start = start;
  }

  has(params: AnyParams): boolean {
    if (!this.constraint) return true;
    const verdict: unknown = this.constraint({ ...params });
    if (typeof verdict === 'boolean') return verdict;
    throw new InputError(
      `constraint must return true or false, got ${show(verdict)} for ${show(params)}.`,
    );
  }

  hasPoint(point: Point): boolean {
    return !this.constraint || this.has(this.history.cube.decode(point));
  }

  isNew(params: AnyParams): boolean {
    return !this.history.tried(params) && this.has(params);
  }

  /** A uniformly drawn setting that is allowed and untried, or undefined when none is left. */
  drawNew(random: Random): AnyParams | undefined {
    const point = this.find(random, (params) => this.isNew(params));
    return point && this.history.cube.decode(point);
  }

  /** Why `drawNew` finds nothing. */
  get usedUp(): string {
    const allowed = this.constraint ? ' that the constraint allows' : '';
    return `Every setting${allowed} has been tried.`;
  }

  private find(random: Random, accepts: (params: AnyParams) => boolean): Point | undefined {
    const { cube, settings } = this.history;
    const size = cube.axes.reduce((product, axis) => product * axis.size, 1);
    for (let draws = Math.min(PATIENCE, 4 * size); draws > 0; draws--) {
      const point = cube.snap(cube.axes.map(() => random()));
      if (accepts(cube.decode(point))) return point;
    }
    // Drawing can miss the last few settings of a finite space.
    let patience = PATIENCE + settings.length;
    for (const point of cube.points()) {
      if (accepts(cube.decode(point))) return point;
      if (--patience === 0) break;
    }
    return undefined;
  }
}
