import { InputError, show } from '../input/errors.js';
import type { Point } from '../space/cube.js';
import { roundSetting } from '../space/round.js';
import type { AnyParams } from '../space/types.js';
import { copyOf } from '../space/values.js';
import type { History, Setting } from './history.js';
import { randomFor, type Random } from './random.js';

export type Constraint = (params: AnyParams) => boolean;

/** How many settings to draw, and then to list, before concluding that there is none. */
const PATIENCE = 50_000;
const NEARBY_DRAWS = 2000;
/** The shortest reach of those draws, as a share of each range. */
const NEAREST = 1e-4;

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
    const verdict: unknown = this.constraint(copyOf(params));
    if (typeof verdict === 'boolean') return verdict;
    throw new InputError(
      `constraint must return true or false, got ${show(verdict)} for ${show(params)}.`,
    );
  }

  hasPoint(point: Point): boolean {
    return !this.constraint || this.has(this.history.cube.decode(point));
  }

  /** Results can be added for settings that are ruled out. They teach, but are not to be chosen. */
  among(settings: Setting[]): Setting[] {
    return this.constraint ? settings.filter(({ params }) => this.has(params)) : settings;
  }

  isNew(params: AnyParams): boolean {
    return !this.history.tried(params) && this.has(params);
  }

  /**
   * A setting that is allowed and untried, or undefined when none is left. It is drawn uniformly,
   * unless the constraint leaves too little for such draws to hit.
   */
  drawNew(random: Random): AnyParams | undefined {
    const point = this.find(random, (params) => this.isNew(params));
    return point ? this.history.cube.decode(point) : this.drawNearby(random);
  }

  /** Why `drawNew` finds nothing. */
  get usedUp(): string {
    if (!this.constraint) return 'Every setting has been tried.';
    return this.history.cube.size <= PATIENCE
      ? 'Every setting that the constraint allows has been tried.'
      : 'No untried setting that the constraint allows could be found. If there are more, narrow the space to them.';
  }

  private find(random: Random, accepts: (params: AnyParams) => boolean): Point | undefined {
    const { cube, settings } = this.history;
    for (let draws = Math.min(PATIENCE, 4 * cube.size); draws > 0; draws--) {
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

  /** Looks around the settings that are known, at every distance from the whole cube down. */
  private drawNearby(random: Random): AnyParams | undefined {
    const { cube, settings } = this.history;
    // A space that could be listed whole has nothing left.
    if (!this.constraint || cube.size <= PATIENCE) return undefined;
    for (let draw = 0; draw < NEARBY_DRAWS; draw++) {
      const from = settings[Math.floor(random() * (settings.length + 1))]?.point ?? this.start;
      const reach = NEAREST ** random();
      // Some parameters stay as they are, since the constraint may pin them.
      const point = cube.snap(
        from.map((unit) => (random() < 0.5 ? unit : unit + reach * (2 * random() - 1))),
      );
      const params = roundSetting(cube, point);
      if (this.isNew(params)) return params;
    }
    return undefined;
  }
}
