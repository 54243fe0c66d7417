import { isRecord } from '../../input/checks.js';
import { InputError, messageOf, show } from '../../input/errors.js';
import { type Described, sheetOf, type Source } from './sheet.js';

/** Reads a list of trials, an object that holds one as `trials`, or one trial on each line. */
export function parseJsonSource(file: string, text: string): Source {
  const values = parseValues(file, text.replace(/^```\w*$/gm, ''));
  const entries = values
    .flatMap((value): unknown => (holdsTrials(value) ? value.trials : value))
    .map((entry, index) => {
      if (isRecord(entry)) return entry;
      throw new InputError(
        `${file}, entry ${index + 1}: expected an object such as ` +
          `{ "params": { "lr": 0.01 }, "score": 0.3 }, got ${show(entry)}.`,
      );
    });
  const sheet = sheetOf(file, entries, (index) => `entry ${index + 1}`);
  return { file, sheet: () => sheet, study: studyOf(values[0]) };
}

function holdsTrials(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && Array.isArray(value.trials);
}

/** The study's options, where they stand beside its trials. */
function studyOf(value: unknown): Described | undefined {
  if (!holdsTrials(value)) return undefined;
  const {
    name,
    space,
    direction,
    objectives = direction && { score: direction },
    limits,
    noise,
  } = value;
  if (!space || !isRecord(objectives)) return undefined;
  return { name, space, objectives, limits, noise } as Described;
}

function parseValues(file: string, text: string): unknown[] {
  const lines = text.split(/\r\n?|\n/);
  const linewise = lines.every((line) => /^(\{.*\})?$/.test(line.trim()));
  return linewise
    ? lines.flatMap((line, index) => (line.trim() ? [parse(file, line, index)] : []))
    : [parse(file, text, 0)];
}

/** A string, which is kept; Python's bare NaN and infinities; a comment; a trailing comma. */
const LOOSE = /("[^"\\\n]*(?:\\.[^"\\\n]*)*")|(NaN|-?Infinity)|\/\/.*|,(?=\s*[\]}])/g;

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

export const parseLooseJson = (text: string) => parse('a stored value', text, 0);
