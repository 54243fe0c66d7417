// A value as other programs' parsers need it to be written.
import type { Value } from '../../../src/space/types.js';
import { entriesOf } from '../../../src/space/values.js';

interface Notation {
  scalar(value: Exclude<Value, object>): string;
  key(name: string): string;
  /** After each comma and colon. */
  gap: string;
}

function write(value: Value, notation: Notation): string {
  if (typeof value !== 'object' || value === null) return notation.scalar(value);
  const { gap } = notation;
  if (Array.isArray(value))
    return `[${value.map((item: Value) => write(item, notation)).join(`,${gap}`)}]`;
  const entries = entriesOf(value).map(
    ([key, item]) => `${notation.key(key)}:${gap}${write(item, notation)}`,
  );
  return `{${entries.join(`,${gap}`)}}`;
}

const quoted = (text: string) => JSON.stringify(text);

/** Both JSON and YAML. To PyYAML `1e-7` is text, and only `1.0e-7` is a number. */
export function asData(value: Value, isFloat = false): string {
  const scalar = (part: Exclude<Value, object>) =>
    typeof part === 'number'
      ? String(part).replace(isFloat ? /^-?\d+(?=e|$)/ : /^-?\d+(?=e)/, '$&.0')
      : JSON.stringify(part);
  return write(value, { scalar, key: quoted, gap: ' ' });
}

/** Text that Hydra's grammar would take for something else, or refuse, is quoted. */
export function asHydra(value: Value): string {
  const scalar = (part: Exclude<Value, object>) => {
    if (typeof part !== 'string') return String(part);
    const isBare =
      /^[\w/.+@-]+$/.test(part) &&
      !/^(true|false|null|[-+]?(inf|nan|[\d_.]+(e[-+]?\d+)?))$/i.test(part);
    // A list that was typed as text is meant for Hydra to read.
    if (isBare || /^(\[.*\]|\{.*\})$/.test(part)) return part;
    return `'${part.replace(/(\\*)('|$)/g, (_, slashes: string, quote: string) => slashes + slashes + (quote && "\\'"))}'`;
  };
  return write(value, { scalar, key: (name) => name, gap: '' });
}

/** As Python's `str` gives it. */
export function asPython(value: Value): string {
  const repr = (text: string) =>
    text.includes("'") ? quoted(text) : `'${quoted(text).slice(1, -1)}'`;
  const scalar = (part: Exclude<Value, object>) => {
    if (typeof part === 'boolean') return part ? 'True' : 'False';
    return typeof part === 'string' ? repr(part) : String(part ?? 'None');
  };
  return typeof value === 'string' ? value : write(value, { scalar, key: repr, gap: ' ' });
}
