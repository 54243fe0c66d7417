import { InputError, messageOf } from '../input/errors.js';

/** How JSON starts, even in a Markdown fence. A CSV's header may start with a bracket too. */
export const JSON_START = /^\s*(```json|\{\s*["'}/]|\[\s*[[{\]/])/;

/**
 * A string, which is kept; Python's bare NaN and infinities, and a whole number too long for a
 * double, which become strings; a comment; a trailing comma.
 */
const LOOSE =
  /("[^"\\\n]*(?:\\.[^"\\\n]*)*")|(NaN|-?Infinity|(?<![-+.\w])-?\d{16,}(?![.\w]))|\/\/.*|,(?=\s*[\]}])/g;

/** The one value of a JSON file, or the value on each line of JSON Lines. */
export function parseJsonValues(file: string, fenced: string): unknown[] {
  const text = fenced.replace(/^```\w*$/gm, '');
  const lines = text.split(/\r\n?|\n/);
  const holdsValue = (line: string) => !/^\s*(\/\/|$)/.test(line);
  const first = lines.find(holdsValue) ?? '{}';
  return /^(\{.*\}|\[[^[{]*\])$/.test(first.trim())
    ? lines.flatMap((line, index) => (holdsValue(line) ? [parse(file, line, index)] : []))
    : [parse(file, text, 0)];
}

function parse(file: string, text: string, linesBefore: number): unknown {
  const strict = text.replace(
    LOOSE,
    (_, quoted?: string, bare?: string) => quoted ?? (bare ? `"${bare}"` : ''),
  );
  try {
    return JSON.parse(strict);
  } catch (error) {
    // V8 gives either the position or an excerpt around it.
    const [, cause, position, excerpt] =
      /^(.*?)(?:(?: in JSON)? at position (\d+).*|, \.*"(.*)"\.* is not valid JSON)?$/s.exec(
        messageOf(error),
      )!;
    const offset = excerpt
      ? strict.indexOf(excerpt) + excerpt.length / 2
      : Number(position ?? Infinity);
    const line = linesBefore + strict.slice(0, offset).split(/\r\n?|\n/).length;
    throw new InputError(`${file}, near line ${line}: this is not valid JSON. ${cause}.`);
  }
}
