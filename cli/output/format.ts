import { stripVTControlCharacters } from 'node:util';
import type { AnyParams, Value } from '../../src/space/types.js';

/** A number to so many significant digits, keeping every digit before the point. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(value)) return String(value);
  if (size < 1e-4 || size >= 1e12) return Number(value.toPrecision(digits)).toExponential();
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** Someone else's text on one line, with nothing left in it that a terminal would obey. */
export function plain(text: string): string {
  return stripVTControlCharacters(text).replace(/\p{Cc}+/gu, ' ');
}

export function formatValue(value: Value | undefined): string {
  return typeof value === 'number'
    ? formatNumber(value)
    : plain(String(value ?? (value === null ? null : '-')));
}

/** A setting in brief: `lr=0.01 opt=adam`. */
export function formatParams(params: AnyParams): string {
  return Object.entries(params)
    .map(([name, value]) => `${plain(name)}=${formatValue(value)}`)
    .join(' ');
}

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)}s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m ${whole % 60}s`;
  return `${Math.floor(whole / 3600)}h ${Math.floor((whole % 3600) / 60)}m`;
}

/** `1 trial`, `2 trials`. */
export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}
