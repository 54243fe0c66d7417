import { stripVTControlCharacters } from 'node:util';
import { valueText } from '../report/format.js';
import type { AnyParams, Value } from '../space/types.js';

/** Someone else's text on one line, with nothing left in it that a terminal would obey. */
export function plain(text: string): string {
  return stripVTControlCharacters(text).replace(/\p{Cc}+/gu, ' ');
}

export function formatValue(value: Value | undefined): string {
  return plain(valueText(value));
}

/** A setting in brief: `lr=0.01 opt=adam`. */
export function formatParams(params: AnyParams): string {
  return Object.entries(params)
    .map(([name, value]) => `${plain(name)}=${formatValue(value)}`)
    .join(' ');
}
