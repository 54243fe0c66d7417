import { readFileSync } from 'node:fs';

const rows = readFileSync(new URL('digits.csv', import.meta.url), 'utf8')
  .trim()
  .split(/\r?\n/)
  .map((line) => line.split(',').map(Number));

/** @param {number[][]} part */
const toExamples = (part) => ({
  /** 64 pixels a row, from 0 to 1. */
  x: part.map((row) => row.slice(0, 64).map((pixel) => pixel / 16)),
  /** The digits, from 0 to 9. */
  y: part.map((row) => row[64]),
});

/** The rows that tuning may use. */
export const train = toExamples(rows.filter((_, index) => index % 4 !== 0));

/** Every fourth row, kept for the final verdict. */
export const test = toExamples(rows.filter((_, index) => index % 4 === 0));
