import { checkFinite, checkInteger } from '../../input/checks.js';
import { InputError, show } from '../../input/errors.js';
import type { Allowed } from '../allowed.js';
import type { Memo } from '../events.js';
import type { History, Setting } from '../history.js';
import { Partition, type Cell } from '../partition.js';
import { randomFor } from '../random.js';
import { bestObserved, eligible, isUnreliable } from '../ranking.js';

export interface Node {
  /** Its place in the order of creation. */
  readonly id: number;
  readonly cell: Cell;
  /** Nodes with the same point share one setting, which is how a middle child inherits samples. */
  setting: Setting;
  expanded: boolean;
}

export const checkBranching = (name: string, value: unknown) => checkInteger(name, value, 2, 100);

export function checkDelta(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0 && value <= 1) return value;
  throw new InputError(`${name} is a probability above 0, got ${show(value)}. Try 0.05.`);
}

export function checkScoreRange(name: string, value: unknown): number[] {
  const ends = Array.isArray(value) ? value.map((end) => checkFinite(name, end)) : [];
  if (ends.length === 2 && ends[0] < ends[1]) return ends;
  throw new InputError(`${name} must be [lowest, highest], as in [0, 1], got ${show(value)}.`);
}

/** Draws in a cell whose own point is ruled out, before giving the cell up. */
const DRAWS_PER_CELL = 64;
/** The spread of rewards is judged on the first settings, which lie all over the space. */
const SPREAD_SETTINGS = 32;

/** The tree that the paper's algorithms grow, where each cell is judged by its own samples. */
export class SampleTree {
  readonly partition: Partition;
  readonly leaves: Node[][] = [];
  private readonly nodes: Node[] = [];
  /** Expansions that no memo holds yet. */
  private unrecorded: number[] = [];
  /** The expanded nodes' settings by depth, but for those in `apart`. */
  private readonly expanded: Setting[][] = [];
  /** Expanded settings whose depth says nothing of them: split before any score, or not splittable. */
  private readonly apart: Setting[] = [];

  constructor(
    private readonly history: History,
    private readonly allowed: Allowed,
    branching?: number,
  ) {
    this.partition = new Partition(history.cube, branching);
    this.addLeaf({ ...this.partition.root, point: allowed.start });
  }

  expand(node: Node): void {
    this.split(node);
    this.unrecorded.push(node.id);
  }

  /** The memo of a decision: what was expanded on the way, and the leaf that it came to. */
  memo(leaf?: Node): Memo | undefined {
    const expanded = this.unrecorded;
    if (!leaf && expanded.length === 0) return undefined;
    return { expanded, ...(leaf && { leaf: leaf.id }) };
  }

  recall(memo: Memo, setting?: Setting): void {
    const { expanded, leaf } = memo as { expanded: number[]; leaf: number };
    for (const id of expanded) if (!this.nodes[id].expanded) this.split(this.nodes[id]);
    if (setting) this.nodes[leaf].setting = setting;
    this.unrecorded = [];
  }

  /** The paper's output: the highest mean among the deepest expanded nodes. */
  recommend(): Setting | undefined {
    const { settings } = this.history;
    const able = new Set(eligible(settings));
    const deepest = this.expanded.findLast((level) => level?.some((setting) => able.has(setting)));
    if (!deepest) return bestObserved(settings);
    const fromUser = settings.filter((setting) => setting.trials[0].origin);
    return bestObserved([...deepest, ...this.apart, ...fromUser]);
  }

  /**
   * How the paper's rewards within [-1, 1] carry over to these scores: `radius` stands for its 1,
   * and `floor` is the mean of a cell that has failed or has no score yet.
   */
  scale(scoreRange?: readonly [number, number]): { radius: number; floor: number } {
    const { settings, sign } = this.history;
    if (scoreRange) {
      const [low, high] = scoreRange;
      return { radius: high / 2 - low / 2, floor: Math.min(sign * low, sign * high) };
    }
    const means = [];
    for (const setting of settings) {
      if (setting.complete > 0 && means.push(setting.mean) === SPREAD_SETTINGS) break;
    }
    means.sort((a, b) => b - a);
    const [best = 0, worst = 0] = [means[0], means.at(-1)];
    // The lower quartile stands in for the worst, which may be a diverged run's.
    const radius = best - (means[Math.floor(means.length * 0.75)] ?? 0) || best - worst || 1;
    // An infinite floor plus an infinite width would make a b-value that no sweep can select.
    return { radius, floor: Math.max(-Number.MAX_VALUE, worst - radius) };
  }

  private split(node: Node): void {
    const { cell, setting } = node;
    const level = this.leaves[cell.depth];
    // A leaf may be missing when a log is read under a stricter constraint than it was written with.
    if (level?.includes(node)) level.splice(level.indexOf(node), 1);
    node.expanded = true;
    const children = this.partition.split(cell);
    for (const child of children) this.addLeaf(child);
    if (children.length === 0 || setting.complete === 0) this.apart.push(setting);
    else (this.expanded[cell.depth] ??= []).push(setting);
  }

  private addLeaf(given: Cell): void {
    const id = this.nodes.length;
    const cell = this.withAllowedPoint(given, id);
    const setting = this.history.setting(this.history.cube.decode((cell ?? given).point));
    const node = { id, cell: cell ?? given, setting, expanded: false };
    this.nodes.push(node);
    while (this.leaves.length <= given.depth) this.leaves.push([]);
    if (cell) this.leaves[cell.depth].push(node);
  }

  private withAllowedPoint(cell: Cell, id: number): Cell | undefined {
    if (this.allowed.hasPoint(cell.point)) return cell;
    const { cube, definition } = this.history;
    const random = randomFor(definition.seed, 'cell', id);
    for (let draw = 0; draw < DRAWS_PER_CELL; draw++) {
      const point = cube.snap(
        cube.axes.map((_, d) => {
          const [low, high] = this.partition.bounds(cell, d);
          return low + random() * (high - low);
        }),
      );
      if (this.allowed.hasPoint(point)) return { ...cell, point };
    }
    return undefined;
  }
}

/** The paper's μ̂. A stopped trial counts as it stood, and a failure as the floor. */
export function meanReward(setting: Setting, sign: number, floor: number): number {
  if (isUnreliable(setting)) return floor;
  if (setting.complete > 0) return setting.mean;
  if (setting.stopped === 0) return floor;
  const { curve, stoppedAt } = setting.trials.find((trial) => trial.state === 'stopped')!;
  return sign * curve!.find(({ step }) => step === stoppedAt)!.score;
}
