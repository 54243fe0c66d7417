// What repeats in a date: the season, the day of the week and the time of day.

interface Cycle {
  /** How many inputs it takes. */
  width: number;
  encode(days: number): number[];
  /** Whether these dates, in order, show it well enough to learn from. */
  shows(sorted: Float64Array): boolean;
}

const YEAR_DAYS = 365.2425;

const onCircle = (share: number) => [Math.sin(2 * Math.PI * share), Math.cos(2 * Math.PI * share)];
const weekday = (days: number) => ((Math.floor(days) % 7) + 7) % 7;
const span = (sorted: Float64Array) => sorted[sorted.length - 1] - sorted[0];

/** Whether the dates fall at different points of a period. */
const turns = (sorted: Float64Array, period: number) =>
  sorted.some((days) => onCircle((days - sorted[0]) / period)[1] < 0.99);

/** Monthly figures fall on all weekdays, but by chance. */
const isDaily = (sorted: Float64Array) =>
  sorted.some((days, at) => Math.floor(days) - Math.floor(sorted[at - 1]) === 1);

export const CYCLES = {
  season: {
    width: 2,
    encode: (days) => onCircle(days / YEAR_DAYS),
    shows: (sorted) => span(sorted) > 0.9 * YEAR_DAYS && turns(sorted, YEAR_DAYS),
  },
  weekday: {
    width: 7,
    encode: (days) => Array.from({ length: 7 }, (_, day) => Number(day === weekday(days))),
    shows: (sorted) => span(sorted) >= 14 && isDaily(sorted),
  },
  hour: {
    width: 2,
    encode: onCircle,
    shows: (sorted) => turns(sorted, 1),
  },
} satisfies Record<string, Cycle>;

export type CycleName = keyof typeof CYCLES;
