// Turns the values that a program prints for one metric into one value for each of its steps.
import type { Count, Counts } from './counters.js';
import type { Quantity } from './quantity.js';

/** A value, and where in the output it stood. */
export interface Sighting {
  quantity: Quantity;
  /** The latest counts of its stream. */
  counts: Counts;
  /** Those of them that its own line gave. */
  own?: Counts;
  /** See `Mention.form`. */
  form: string;
  /** Its line was drawn once and is no bar, so the value is not a passing one. */
  settled: boolean;
}

export interface Point {
  step: number;
  quantity: Quantity;
  /** The total that the program printed. */
  lastStep?: number;
  /** A later step has begun. */
  followed: boolean;
}

/** What numbers the steps: one of the program's counts or, failing that, the lines. */
type Clock = keyof Counts | 'line';

export class Curve {
  /** Each step's value and every other settled one, if they are kept. */
  readonly values: Quantity[] = [];
  /** The count began again with no new epoch to explain it, as it does with each fold. */
  restarted = false;
  #clock?: Clock;
  #first?: Sighting;
  #latest?: Sighting;
  /** The count of the step that is open, and the steps of the rounds of counting before it. */
  #count = 1;
  #base = 0;
  #closed = -1;
  #sightings = 0;
  /** The last step had one value, so this one's first is likely to be its last. */
  #oncePerStep = false;
  /** The count has just fallen to its start, which is a look back unless it goes on from there. */
  #fall?: 'explained' | 'unexplained';

  constructor(
    private readonly onPoint: (point: Point) => void,
    private readonly keepsValues: boolean,
  ) {}

  add(sighting: Sighting): void {
    const first = this.#first;
    // A line of another form that counts nothing is a summary, or else the first line was a preamble.
    const isOdd = first && sighting.form !== this.#latest!.form && !sighting.own;
    if (isOdd && this.#clock) return;
    if (first && !isOdd) {
      if (!this.#clock) {
        this.#clock = clockOf(first, sighting);
        this.#count = this.#countOf(first) ?? 1;
      }
      if (!this.#moveTo(sighting)) return;
    } else {
      this.#first = sighting;
      this.#sightings = this.values.length = 0;
    }
    this.#latest = sighting;
    this.#sightings++;
    if (sighting.settled && this.keepsValues) this.values.push(sighting.quantity);
    if (this.#clock === 'line' || (sighting.settled && this.#oncePerStep)) this.#close(false);
  }

  /** A new epoch has begun, so the last one's value need not wait for the next value. */
  sawEpoch({ at }: Count): void {
    if (this.#clock === 'epoch' && at === this.#count + 1) this.#close(false);
  }

  /** A lone value makes no curve. */
  end(): void {
    if (this.#closed >= 0) this.#close(false);
  }

  /** Returns false for a value that belongs to no step, such as a look back at an earlier one. */
  #moveTo(sighting: Sighting): boolean {
    const count = this.#clock === 'line' ? this.#count + 1 : this.#countOf(sighting);
    if (count === this.#count) return true;
    const start = this.#countOf(this.#first!)!;
    if (count === undefined || (count < this.#count && count > start)) return false;
    this.restarted ||= this.#fall === 'unexplained';
    this.#fall = undefined;
    this.#close(true);
    if (count < this.#count) {
      this.#base += this.#count + (count === 0 ? 1 : 0);
      const [was, now] = [this.#latest!, sighting].map(({ counts }) => counts.epoch?.at ?? NaN);
      this.#fall = this.#clock === 'bar' || now > was ? 'explained' : 'unexplained';
    }
    this.#oncePerStep = this.#sightings === 1;
    this.#sightings = 0;
    this.#count = count;
    return true;
  }

  #countOf({ counts }: Sighting): number | undefined {
    const count = this.#clock === 'line' ? undefined : counts[this.#clock!];
    if (!count) return undefined;
    // A bar that shows a value at 0 shows each before it counts the step.
    const isBehind = this.#clock === 'bar' && this.#first!.counts.bar!.at === 0;
    return isBehind ? Math.min(count.at + 1, count.of!) : Math.round(count.at);
  }

  #close(followed: boolean): void {
    const step = this.#base + this.#count;
    if (step <= this.#closed || this.#fall === 'unexplained') return;
    this.#closed = step;
    const { quantity, counts, settled } = this.#latest!;
    if (!settled && this.keepsValues) this.values.push(quantity);
    // With several epochs, the total beside a step may be one epoch's.
    const isPartial = this.#clock === 'step' && counts.epoch && counts.epoch.of !== 1;
    const total = this.#clock === 'line' || isPartial ? undefined : counts[this.#clock!]?.of;
    const lastStep = total !== undefined && total >= this.#count ? this.#base + total : undefined;
    this.onPoint({ step, quantity, lastStep, followed });
  }
}

/** Judged by a metric's first two values: the coarsest count that tells them apart, as a rule. */
function clockOf({ counts: first, own }: Sighting, { counts: second }: Sighting): Clock {
  const rose = (kind: keyof Counts) =>
    second[kind]! && second[kind].at > (first[kind]?.at ?? Infinity);
  const hasEpochs = [first, second].every(
    ({ epoch }) => epoch && isWhole(epoch.at) && epoch.of !== 1,
  );
  if (hasEpochs && (rose('epoch') || first.epoch!.of !== undefined)) return 'epoch';
  if (rose('step') && isWhole(first.step!.at)) return 'step';
  if (hasEpochs && (first.epoch!.firm || own?.epoch)) return 'epoch';
  return first.bar && second.bar ? 'bar' : 'line';
}

/** Hugging Face prints the end of an epoch as 2.99 when its batches do not come out even. */
const isWhole = (count: number) =>
  Number.isInteger(count) || (count > 0.9 && Math.abs(count - Math.round(count)) < 0.025);
