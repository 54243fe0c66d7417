import type { Point } from '../../space/cube.js';
import { roundSetting } from '../../space/round.js';
import type { AnyParams } from '../../space/types.js';
import { Explorer, type Valued } from '../algorithms/guided/explore.js';
import { openingOf } from '../algorithms/guided/opening.js';
import type { Allowed } from '../allowed.js';
import type { History } from '../history.js';
import { LENGTHS, priorMode } from '../model/hyperparameters.js';
import { Kernel } from '../model/kernel.js';
import type { Surrogate } from '../model/surrogate.js';
import { Partition } from '../partition.js';
import type { Random } from '../random.js';
import { highest, topOf } from '../ranking.js';
import { Blend } from './blend.js';
import { logConsensus } from './consensus.js';
import { controlsOf, isRefuted } from './controls.js';
import { sightingsOf } from './sightings.js';
import { Surface } from './surface.js';

/** So many of the first settings are earlier winners as they are, which may be just what is wanted. */
const WINNERS = 3;
/** Up to so many settings, lessons that are trusted have every turn. Otherwise they have every second. */
const LEAD = 12;
/** After so many, a study knows its own ground better than the lessons do. */
const END = 60;
/** From how many of the winners a climb starts. */
const CLIMBS = 2;
/** How much it counts, while the lessons are trusted, that a setting is like their winners. */
const CONSENSUS = 0.7;

/** What the search's own models know, once there are any. */
export interface OwnView {
  /** Of the first objective. */
  model: Surrogate;
  /** What else speaks for or against a run at a point, such as the risk that it fails, as a log. */
  logUsable: (point: Point) => number;
}

/** Proposes settings from what earlier studies showed, for as long as that is of use. */
export class Tutor {
  private surfaces: Surface[] | undefined;

  constructor(
    private readonly history: History,
    private readonly allowed: Allowed,
  ) {}

  /** A new setting, or undefined when it is the turn of the search's own model. */
  propose(random: Random, own?: OwnView): AnyParams | undefined {
    const { history } = this;
    const { cube, settings, lessons } = history;
    if (lessons.length === 0 || settings.length >= END) return undefined;
    const surfaces = (this.surfaces ??= lessons.map((lesson) => new Surface(cube, lesson)));
    const summits = surfaces.map(({ summit }) => summit);
    const sightings = sightingsOf(history, own?.model);

    const refuted = isRefuted(history, summits, sightings);
    const controls = settings.length < WINNERS ? [] : controlsOf(history);
    const owed = this.firstNew(refuted ? openingOf(history) : controls);
    if (owed) return owed;

    const isOwnTurn = settings.length % 2 === 1;
    if (isOwnTurn && settings.length >= LEAD) return undefined;
    const kernel = this.kernelOf(refuted ? [] : surfaces);
    const seen = new Set(sightings.map(({ point }) => point));
    const pending = settings.map(({ point }) => point).filter((point) => !seen.has(point));
    const blend = new Blend(surfaces, kernel, sightings, pending, refuted);
    // With failures and no score there is nothing to go by, and the winners may be what fails.
    const isLost = sightings.length === 0 && settings.some(({ failed }) => failed > 0);
    if (isOwnTurn && (blend.trust < 0.5 || isLost)) return undefined;

    const bValues = (points: Point[]) =>
      blend.logGains(points).map((gain, i) => {
        if (!this.allowed.hasPoint(points[i])) return -Infinity;
        const consensus = CONSENSUS * blend.trust * logConsensus(cube, surfaces, points[i]);
        return gain + consensus + (own?.logUsable(points[i]) ?? 0);
      });
    const winners = bValues(summits).map((b, k) => ({ point: summits[k], b }));
    const winner = settings.length < WINNERS ? this.bestNew(winners) : undefined;
    if (winner) return winner;

    const explorer = new Explorer(new Partition(cube), bValues, kernel.lengths, random);
    const starts = refuted ? [explorer.sweep()] : topOf(winners, CLIMBS, ({ b }) => b);
    const leader = topOf(sightings, 1, ({ target }) => target);
    for (const { point } of [...starts, ...leader]) explorer.climb(point, false);
    const found = highest(explorer.seen, ({ b }) => b);
    if (found) explorer.climb(found.point, true);
    return this.bestNew([...winners, ...explorer.seen]);
  }

  /** Which parameters matter carries over, even where their best values do not. */
  private kernelOf(surfaces: readonly Surface[]): Kernel {
    const { cube } = this.history;
    const hyperparameters = priorMode(cube).map((mode, h) => {
      const lengths = surfaces.flatMap((it) =>
        it.covers(h - LENGTHS) ? it.hyperparameters[h] : [],
      );
      return lengths.length > 0 ? lengths.reduce((sum, it) => sum + it) / lengths.length : mode;
    });
    return new Kernel(cube, hyperparameters);
  }

  private bestNew(valued: readonly Valued[]): AnyParams | undefined {
    const ranked = valued.filter(({ b }) => b > -Infinity).sort((x, y) => y.b - x.b);
    return this.firstNew(ranked.map(({ point }) => point));
  }

  private firstNew(points: readonly Point[]): AnyParams | undefined {
    for (const point of points) {
      const params = roundSetting(this.history.cube, point);
      if (this.allowed.isNew(params)) return params;
    }
    return undefined;
  }
}
