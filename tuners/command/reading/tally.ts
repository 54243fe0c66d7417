// All that one trial has printed under one metric's name, sorted by what it is a value of.
import type { Count } from './counters.js';
import { Curve, type Point } from './curve.js';
import { type Mention, RANKS } from './mentions.js';
import type { Quantity } from './quantity.js';
import { isHeldOut, roleOf } from './roles.js';
import { Turns } from './turns.js';

/** Mentions that are alike in rank, role and label, and so taken for one quantity over time. */
export interface Series {
  /** Empty if its lines name none. */
  readonly role: string;
  readonly curve: Curve;
  readonly turns: Turns;
  latest: Mention;
  /** The latest on no progress bar, and whether a bar has since shown a new value. */
  offBar?: Mention;
  isOutdated?: boolean;
  onBar?: Quantity;
  /** The numbers of the first and the latest line that it was on. */
  readonly from: number;
  to: number;
}

/** Past this, labels are plainly not names of quantities, and memory must stay flat. */
const MAX_SERIES = 50;
/** A batch's number and the total, beside which `0.9 (0.31)` is a batch's value and the mean. */
const BATCHES = /\[ *\d+\/\d+\]/;
const LATER_FOLD = /(?:\bfold|\[CV)\W{0,3}(?:[2-9]|1\d)\b/i;

export class Tally {
  readonly #series = new Map<string, Series>();
  /** The series whose points are handed on: the first to have any while it was the choice. */
  #leader?: Series;
  #lines = 0;
  /** Two mentions that shared a line, and may each be the metric. */
  #neighbours?: [Mention, Mention];
  /** The latest mention with a second number that may be the value. */
  #rivalled?: Mention;

  constructor(
    private readonly keepsValues: boolean,
    private readonly onPoint?: (point: Point) => void,
  ) {}

  /** Takes the mentions of one drawn line, and returns the series that it has a value for. */
  add(mentions: readonly Mention[], onBar: boolean): Series[] {
    this.#lines++;
    const touched = new Map<Series, Mention>();
    for (const mention of mentions) {
      const series = this.#seriesOf(mention);
      if (!series) continue;
      if (mention.rank === 'named') {
        const other = [...touched.values()].findLast(({ rank }) => rank === 'named');
        if (other) this.#neighbours = [other, mention];
      }
      touched.set(series, mention);
      series.latest = mention.rank === 'faint' ? { ...mention, rank: series.latest.rank } : mention;
      series.to = this.#lines;
      series.isOutdated =
        onBar && (series.isOutdated || series.onBar?.value !== mention.quantity.value);
      if (onBar) series.onBar = mention.quantity;
      else series.offBar = series.latest;
      if (mention.rivalAt !== undefined && series === this.#choice()) this.#rivalled = mention;
    }
    return [...touched.keys()];
  }

  sawEpoch(epoch: Count): void {
    this.#leader?.curve.sawEpoch(epoch);
  }

  end(): void {
    for (const { curve } of this.#series.values()) curve.end();
  }

  /** Whether the last value is that of one fold among several. */
  endsInFold(): boolean {
    const choice = this.#choice();
    return choice !== undefined && (choice.curve.restarted || LATER_FOLD.test(choice.latest.line));
  }

  /** The mention that gives the last value. A bar is drawn once more as it closes, and rounds. */
  last(): Mention | undefined {
    const { latest, offBar, isOutdated } = this.#choice() ?? {};
    return offBar && (!isOutdated || isRounded(latest!.quantity, offBar.quantity))
      ? offBar
      : latest;
  }

  /** The values to look for the best among. A closing line may restate a curve's last value. */
  values(): Quantity[] {
    const choice = this.#choice();
    if (!choice) return [];
    const leader = this.#leader?.curve.restarted ? undefined : this.#leader;
    const leads = choice.curve.values.length < 2 && leader?.role === choice.role;
    const { values } = (leads ? leader : choice).curve;
    return values.length > 1 ? values : [this.last()!.quantity];
  }

  /** The latest mention of each kind, if they are not all about the same data. */
  mixed(): Mention[] | undefined {
    const named = this.#ranked('named');
    const isMixed = named.some(({ role }) => role !== named[0].role);
    return isMixed ? named.map(({ latest }) => latest) : undefined;
  }

  /** Those mentions, if the last value may be the training data's and so must not be taken. */
  rivals(): Mention[] | undefined {
    const last = this.#choice();
    const isFit = last && (last.role ? isHeldOut(last.role) : closes(last, this.#ranked('named')));
    return isFit ? undefined : this.mixed();
  }

  /** The last mention, if it gives both a batch's value and the mean. Those are rivals too. */
  meter(): Mention[] | undefined {
    const last = this.last();
    if (last?.rivalAt === undefined || !BATCHES.test(last.line)) return undefined;
    return /\( *$/.test(last.line.slice(0, last.rivalAt)) ? [last] : undefined;
  }

  /** The mention that counts and then those that might have, if there are any. */
  doubts(): Mention[] | undefined {
    const choice = this.#choice();
    if (!choice) return undefined;
    const others = [choice.latest.rank, 'record' as const, 'remark' as const].flatMap((rank) =>
      this.#ranked(rank),
    );
    const mentions = [...new Set([choice, ...others])].map(({ latest }) => latest);
    if (mentions.length > 1) return mentions;
    if (choice.turns.twin) return [choice.latest, choice.turns.twin];
    return this.#neighbours?.toReversed() ?? (this.#rivalled && [this.#rivalled]);
  }

  /** Beside a curve on held-out data, any other is no guide to the score. */
  #isOutranked({ role, to }: Series): boolean {
    return (
      !isHeldOut(role) &&
      this.#ranked('named').some((other) => isHeldOut(other.role) && other.from <= to)
    );
  }

  /** Of the surest rank that there is, the series that was printed last. */
  #choice(): Series | undefined {
    const order = (series: Series) => RANKS.indexOf(series.latest.rank);
    let choice: Series | undefined;
    for (const series of this.#series.values()) {
      if (!choice || (order(choice) - order(series) || series.to - choice.to) >= 0) choice = series;
    }
    return choice;
  }

  #ranked(rank: Mention['rank']): Series[] {
    return [...this.#series.values()].filter(({ latest }) => latest.rank === rank);
  }

  #seriesOf(mention: Mention): Series | undefined {
    const role = mention.roleWord ? roleOf(mention.roleWord) : '';
    const rank = mention.rank === 'faint' ? 'named' : mention.rank;
    const label = this.#series.size < MAX_SERIES ? mention.label?.toLowerCase() : '';
    const key = `${rank} ${role} ${label}`;
    const known = this.#series.get(key);
    if (mention.rank === 'faint') return known?.latest.form === mention.form ? known : undefined;
    if (known) return known;
    const onPoint = (point: Point) => {
      if (this.#isOutranked(series)) return;
      if (!this.#leader && series === this.#choice()) this.#leader = series;
      if (series === this.#leader) this.onPoint?.(point);
    };
    const curve = new Curve(onPoint, this.keepsValues);
    const at = this.#lines;
    const series: Series = { role, curve, turns: new Turns(), latest: mention, from: at, to: at };
    this.#series.set(key, series);
    return series;
  }
}

/** A single value after all the others sums the run up. */
const closes = (last: Series, all: readonly Series[]) =>
  all.every((each) => (each === last ? each.from === each.to : each.to < last.from));

/** A bar shows two or three digits. */
const isRounded = (shown: Quantity, exact: Quantity) =>
  shown.unit === exact.unit &&
  [2, 3].some((digits) => shown.value === Number(exact.value.toPrecision(digits)));
