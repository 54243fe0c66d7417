import type * as Plot from '@observablehq/plot';
import { isDiscrete, type AnyAxis } from '../../../space/axis.js';
import type { AnyCondition, RangeParameter } from '../../../space/types.js';
import { placesAlong } from '../../analysis/effect.js';
import type { ValueRange } from '../../analysis/range.js';
import { formatNumber, shorten, valueText } from '../../format.js';

/** About the width of one character of a tick's label. */
export const CHARACTER = 6.6;

export interface Tick {
  unit: number;
  text: string;
}

const compact = (value: number) =>
  value.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 13 });

export function tickText(value: number): string {
  const size = Math.abs(value);
  const full = formatNumber(value, 13);
  return size < 1e4 || size >= 1e12 || !/000$/.test(full) ? full : compact(value);
}

/** Writes evenly spaced ticks in one style, as in 0.88, 0.90, 0.92 or 8K, 10K, 12K. */
function alike(ticks: readonly number[]): (value: number) => string {
  const texts = ticks.map(tickText);
  if (texts.some((text) => text.includes('e'))) return tickText;
  if (texts.some((text) => /[KMB]/.test(text)) && ticks[1] - ticks[0] >= 1000) return compact;
  const decimals = Math.max(0, ...texts.map((text) => text.split('.')[1]?.length ?? 0));
  return (value) => (value + 0).toFixed(decimals);
}

/** Round numbers from `low` to `high`, at most `count` of them. */
function roundValues(low: number, high: number, count: number, log = false): number[] {
  const multiples = (from: number, to: number, step: number) => {
    const first = Math.ceil(from / step - 1e-9);
    const length = Math.floor(to / step + 1e-9) - first + 1;
    return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(15)));
  };
  if (log && high / low >= 8) {
    const [from, to] = [Math.log10(low), Math.log10(high)];
    const fine = [
      [1, 2, 5],
      [1, 3],
    ].map((leads) =>
      multiples(from - 1, to, 1)
        .flatMap((power) => leads.map((lead) => Number(`${lead}e${power}`)))
        .filter((value) => value >= low && value <= high),
    );
    const stride = Math.ceil((to - from + 0.01) / count);
    const coarse = multiples(from, to, stride).map((power) => Number(`1e${power}`));
    return fine.find(({ length }) => length <= count) ?? coarse;
  }
  const least = high / count - low / count;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10, 20].map((lead) => lead * power).find((size) => size > least);
  return step ? multiples(low, high, step) : [low];
}

/** Along a share's axis, the small values take more room. */
const ROUND_SHARES = [0, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01];

/** Ticks at round values of a range. One that would crowd an earlier one is left out. */
function roundTicks(axis: AnyAxis, range: RangeParameter<AnyCondition>, count: number): Tick[] {
  const { low, high, log, zero } = range;
  const values = axis.name === axis.owner ? roundValues(low, high, count, log) : ROUND_SHARES;
  const ticks: Tick[] = [];
  for (const value of zero ? [0, ...values] : values) {
    const unit = axis.unitOf(value);
    if (unit === undefined || ticks.some((tick) => Math.abs(tick.unit - unit) < 0.6 / count))
      continue;
    ticks.push({ unit, text: tickText(value) });
  }
  return ticks.sort((a, b) => a.unit - b.unit);
}

/** Where to label a parameter's axis, when there is room for `count` labels. */
export function ticksOf(axis: AnyAxis, count: number, length = 14): Tick[] {
  const { parameter } = axis;
  if (!('values' in parameter) && axis.size > count) {
    const ticks = roundTicks(axis, parameter, count);
    if (ticks.length >= 2) return ticks;
  }
  const units = placesAlong(axis, count);
  const texts = units.map((unit) => valueText(axis.valueAt(unit), isDiscrete(axis) ? 8 : 4));
  return fitted(texts, length).map((text, i) => ({ unit: units[i], text }));
}

/** Labels of at most this length. If cutting their ends makes some alike, the words that all start with go. */
function fitted(texts: string[], length: number): string[] {
  const cut = texts.map((text) => shorten(text, length));
  if (new Set(cut).size === new Set(texts).size) return cut;
  const bare = texts.map((text) => text.replaceAll('"', ''));
  let shared = 0;
  while (shared < bare[0].length && bare.every((text) => text[shared] === bare[0][shared]))
    shared++;
  const start = bare[0].slice(0, shared).replace(/[\p{L}\p{N}.]*$/u, '').length;
  return bare.map((text) => shorten(start > 0 ? `…${text.slice(start)}` : text, length));
}

/** The ticks of an axis that runs across the page. Labels are cut short rather than overlap. */
export function ticksAcross(axis: AnyAxis, width: number): Tick[] {
  const listed = 'values' in axis.parameter;
  const count = Math.max(3, Math.min(listed ? 24 : 9, Math.floor(width / (listed ? 36 : 52))));
  return ticksOf(axis, count, Math.floor(width / Math.min(count, axis.size) / CHARACTER));
}

export function axisTitle({ name, parameter }: AnyAxis, length = 40): string {
  return shorten(name, length) + ('log' in parameter && parameter.log ? ' (log)' : '');
}

/** Parameters are drawn in the unit cube, where a log range is already even and a choice has slots. */
export function parameterScale(axis: AnyAxis, ticks: Tick[]): Plot.ScaleOptions {
  return {
    domain: [0, 1],
    ticks: ticks.map(({ unit }) => unit),
    tickFormat: (unit: number) => ticks.find((tick) => tick.unit === unit)?.text,
    label: axisTitle(axis),
    labelArrow: 'none',
    tickSize: 4,
  };
}

export function marginFor(labels: readonly string[]): number {
  return 16 + CHARACTER * Math.max(2, ...labels.map(({ length }) => length));
}

/** The axis of a metric. Values that lie off it are drawn at its end. */
export class MetricAxis {
  readonly scale: Plot.ScaleOptions;
  readonly margin: number;
  private readonly low: number;
  private readonly high: number;

  /** The axis is stretched, within reason, to hold the values in `also`. */
  constructor(name: string | null, range: ValueRange, also: readonly number[] = [], count = 6) {
    const { best, worst, log } = range;
    const [to, back] = log ? [Math.log, Math.exp] : [Number, Number];
    const ends = [to(best), to(worst)].sort((a, b) => a - b);
    const span = ends[1] - ends[0] || Math.abs(ends[0]) / 10 || 1;
    const near = also.map(to).filter((at) => at > ends[0] - span && at < ends[1] + span);
    this.low = back(Math.min(ends[0], ...near) - span / 25);
    this.high = back(Math.max(ends[1], ...near) + span / 25);
    const ticks = roundValues(this.low, this.high, count, log);
    const tickFormat = log ? tickText : alike(ticks);
    this.margin = marginFor(ticks.map(tickFormat));
    this.scale = {
      type: log ? 'log' : 'linear',
      domain: [this.low, this.high],
      ticks,
      tickFormat,
      tickSize: 0,
      grid: true,
      label: name && shorten(name, 40) + (log ? ' (log)' : ''),
      labelArrow: 'none',
    };
  }

  readonly place = (value: number): number => Math.min(this.high, Math.max(this.low, value));

  /** For a line that is clipped at the frame: the value, kept near enough for a browser to draw. */
  reach(value: number): number {
    const { low, high } = this;
    const [least, most] =
      this.scale.type === 'log'
        ? [low / 1e3, high * 1e3]
        : [low - 20 * (high - low), high + 20 * (high - low)];
    return Math.min(most, Math.max(least, value));
  }

  holds(value: number): boolean {
    return value >= this.low && value <= this.high;
  }
}

/** An axis of counts from `first` to `last`, such as trials or steps. */
export function countScale(
  label: string,
  first: number,
  last: number,
  width: number,
): Plot.ScaleOptions {
  const ticks = roundValues(first, last, Math.max(3, width / 80)).filter(Number.isInteger);
  return {
    domain: [first, last],
    ticks,
    tickFormat: tickText,
    label,
    labelArrow: 'none',
    tickSize: 4,
    inset: 8,
  };
}

const TIME_UNITS = [
  ['hours', 3600],
  ['minutes', 60],
  ['seconds', 1],
] as const;

/** An axis of seconds from 0 on, which is labelled in the unit that suits its length. */
export function timeScale(length: number, width: number, of = ''): Plot.ScaleOptions {
  const [unit, seconds] = TIME_UNITS.find(([, size]) => length > 3 * size) ?? TIME_UNITS[2];
  const ticks = roundValues(0, length / seconds, Math.max(3, width / 80));
  const write = alike(ticks);
  return {
    domain: [0, length],
    ticks: ticks.map((tick) => tick * seconds),
    tickFormat: (_: number, i: number) => write(ticks[i]),
    label: unit + of,
    labelArrow: 'none',
    tickSize: 4,
  };
}
