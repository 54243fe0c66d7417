import { isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { ContinuousAxis } from './axis.js';
import type { SharesParameter, Value } from './types.js';

/** How far from 1 the sum of a user's shares may be: enough for six decimals of each. */
const SLACK = 1e-6;

/**
 * Shares that sum to 1, each on an axis of its own, so that none comes first and each can be 0.
 * Any coordinates will do: they are read as amounts, which are then divided by their sum.
 */
export class Shares {
  readonly axes: ContinuousAxis[];
  private readonly keys: readonly (string | number)[];
  private readonly isList: boolean;

  /** Its axes are the cube's from `first` on. */
  constructor(
    readonly name: string,
    { of, when }: SharesParameter,
    readonly first: number,
  ) {
    this.isList = typeof of === 'number';
    this.keys = typeof of === 'number' ? [...Array(of).keys()] : of;
    this.axes = this.keys.map((key) => ({
      name: `${name}.${key}`,
      owner: name,
      parameter: { type: 'float', low: 0, high: 1, ...(when && { when }) },
      size: Infinity,
      ordered: true,
      description: 'a number from 0 to 1',
      resolution: 1e-10,
      floor: 0,
      valueAt: (unit) => this.shareAt(unit),
      unitOf: (share) =>
        typeof share === 'number' && share >= 0 && share <= 1 ? this.unitOf(share) : undefined,
      valueIn: (params) => (params[name] as Record<string, Value> | null | undefined)?.[key],
    }));
  }

  /** The shares at a point of the cube. */
  at(point: readonly number[]): number[] {
    const amounts = this.keys.map((_, i) => this.shareAt(point[this.first + i]));
    // The last digits would tell apart points that stand for the same shares.
    return scaled(amounts, 1).map((share) => Number(share.toPrecision(14)));
  }

  /** Shares in the form that the user asked for: a list, or an object. */
  valueOf(shares: readonly number[]): Value {
    return this.isList ? shares : Object.fromEntries(this.keys.map((key, i) => [key, shares[i]]));
  }

  /**
   * Moves a point's coordinates to where its shares lie. The shares on the `held` axes of the cube
   * stay as they are if they can, and the others make room.
   */
  snap(point: number[], held: readonly number[] = []): void {
    const { first, keys } = this;
    const all = keys.map((_, i) => first + i);
    const [fixed, free] = [true, false].map((is) => all.filter((d) => held.includes(d) === is));
    const amountsOn = (axes: number[]) => axes.map((d) => this.shareAt(point[d]));
    const place = (axes: number[], total: number) =>
      scaled(amountsOn(axes), total).forEach((share, i) => (point[axes[i]] = this.unitOf(share)));
    const left = 1 - sum(amountsOn(fixed));
    if (left < 0 || free.length === 0) place(fixed, 1);
    place(free, Math.max(0, left));
  }

  /** The shares at a point with few decimals, whose sum is still 1. Equal shares stay equal. */
  roundedAt(point: readonly number[]): number[] {
    const shares = this.at(point);
    if (shares.every((share) => share === shares[0])) return shares;
    const parts = 1000 * 10 ** Math.ceil(Math.log10(shares.length));
    let [total, given] = [0, 0];
    return shares.map((share) => {
      const before = given;
      given = Math.round((total += share) * parts);
      return (given - before) / parts;
    });
  }

  /** Checks shares that a user gave, and returns a copy. */
  check(owner: string, given: unknown): Value {
    const { name, keys, isList } = this;
    const fits = (isList ? Array.isArray : isRecord)(given);
    const shares = fits ? keys.map((key) => (given as Record<string, number>)[key]) : [];
    if (
      !fits ||
      Object.keys(given as object).length !== keys.length ||
      !shares.every((share) => this.axes[0].unitOf(share) !== undefined)
    ) {
      const form = isList
        ? `a list of ${keys.length} numbers from 0 to 1`
        : `an object with a number from 0 to 1 for each of ${keys.join(', ')}`;
      throw new InputError(`${owner}: ${name} must be ${form}, got ${show(given)}.`);
    }
    if (Math.abs(sum(shares) - 1) > SLACK * keys.length) {
      throw new InputError(
        `${owner}: the shares of ${name} must sum to 1, but ${show(given)} sum to ${Number(sum(shares).toPrecision(8))}. Divide each by that.`,
      );
    }
    return this.valueOf(shares.map((share) => share + 0));
  }

  /** A share's odds are scaled so that an equal share lies at the centre, however many there are. */
  private unitOf(share: number): number {
    const odds = (this.keys.length - 1) * share;
    return odds / (odds + (1 - share));
  }

  private shareAt(unit: number): number {
    if (unit <= 0 || unit >= 1) return unit <= 0 ? 0 : 1;
    return unit / (unit + (this.keys.length - 1) * (1 - unit));
  }
}

const sum = (amounts: readonly number[]) => amounts.reduce((total, amount) => total + amount, 0);

/** Amounts in the same ratios that add up to `total`. If all are 0, they get equal parts. */
function scaled(amounts: readonly number[], total: number): number[] {
  const before = sum(amounts);
  return amounts.map((amount) => total * (before > 0 ? amount / before : 1 / amounts.length));
}
