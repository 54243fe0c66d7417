// The short form of a parameter: float(1e-5,1,log), choice(adam,sgd), int(1,4) when opt=sgd.
import { checkKeys, suggest } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import { TYPES } from '../../src/space/check.js';
import type {
  AnyParameter,
  AnySpace,
  Condition,
  RangeParameter,
  Scalar,
  Space,
  Value,
} from '../../src/space/types.js';
import { isTextOf } from '../../src/space/values.js';

const CALL = /^(\w+)\s*\((.*?)\)(?:\s+when\s+(.+))?$/s;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const CONSTANTS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** The space that `--param NAME=...` flags describe. The search checks the ranges themselves. */
export function parseParamFlags(flags: readonly string[]): Space {
  const space = new Map<string, AnyParameter>();
  for (const flag of flags) {
    const [, name, form] = /^([^=()\s][^=()]*?)\s*=(.*)$/s.exec(flag) ?? [];
    if (!name) {
      throw new InputError(
        `--param takes a name and a range, as in --param 'lr=float(1e-5,1,log)', got ${show(flag)}.`,
      );
    }
    if (space.has(name)) throw new InputError(`--param ${name} is given twice. Keep one of them.`);
    space.set(name, parseParameter(form, `--param ${name}`));
  }
  // The command line reads no value from a setting, so the narrower type does no harm.
  return Object.fromEntries(space) as Space;
}

/** Reads one parameter's short form. `owner` starts each error message. */
export function parseParameter(form: string, owner: string): AnyParameter {
  const [, type, inside, when] = CALL.exec(form.trim()) ?? [];
  if (!type) {
    const hint = /[()]/.test(form) ? '' : ` For these very values, write choice(${form.trim()}).`;
    throw new InputError(
      `${owner}: expected float(LOW,HIGH), int(LOW,HIGH), ordered(A,B,...), choice(A,B,...) ` +
        `or shares(A,B,...), got ${show(form)}.${hint}`,
    );
  }
  const condition = when ? { when: parseCondition(when, owner) } : {};
  if (type === 'float' || type === 'int') {
    return { type, ...parseRange(split(inside, ',', owner), owner), ...condition };
  }
  if (type === 'ordered' || type === 'choice') {
    return { type, values: parseList(inside, owner), ...condition };
  }
  if (type === 'shares') {
    const words = itemsOf(inside, owner) ?? split(inside, ',', owner);
    const isCount = words.length === 1 && NUMBER.test(words[0]);
    return { type, of: isCount ? Number(words[0]) : words.map(unquoted), ...condition };
  }
  throw new InputError(`${owner}: unknown type ${show(type)}. ${suggest(type, TYPES)}`);
}

function parseRange(words: string[], owner: string): Omit<RangeParameter, 'type'> {
  const [low, high] = [0, 1].map((index) => {
    if (NUMBER.test(words[index] ?? '')) return Number(words[index]);
    const found = index < words.length ? show(words[index]) : 'nothing';
    throw new InputError(
      `${owner}: a range starts with its low and high ends, as in (0.1,0.9); ` +
        `got ${found} for the ${index ? 'high' : 'low'} end.`,
    );
  });
  // The library's spelling, { log: true }, is read too, so that code can be pasted.
  const settings = words.slice(2).flatMap((word) => word.replace(/^\{|\}$/g, '').split(','));
  const options = Object.fromEntries(
    settings.map((setting) => {
      const [key, given = 'true'] = setting.split(/[=:](.*)/).map((part) => part.trim());
      if (!NUMBER.test(key)) return [key, parseScalar(given)];
      throw new InputError(
        `${owner}: a range has two ends, and ${key} is a third number. ` +
          `For a step, write step=${key}; for a fraction, use a decimal point.`,
      );
    }),
  );
  checkKeys(owner, options, ['log', 'step', 'zero']);
  return { low, high, ...options };
}

/**
 * In `choice([[64], [64, 32]])`, as code has it, the values are lists. In `choice([64], [64, 32])`
 * they are text, which reaches a program exactly as it was typed.
 */
function parseList(inside: string, owner: string): Value[] {
  const items = itemsOf(inside, owner);
  return (
    items?.map((item) => parseValue(item, owner)) ?? split(inside, ',', owner).map(parseScalar)
  );
}

/** The items of a text that is one list in square brackets. */
function itemsOf(text: string, owner: string): string[] | undefined {
  const words = split(text, ',', owner);
  const isList = words.length === 1 && /^\[.*\]$/s.test(words[0]);
  return isList ? split(words[0].slice(1, -1), ',', owner) : undefined;
}

/**
 * The first release read the lists in `choice([[64], [64, 32]])` as text. This puts that text back
 * where a stored study has it, so that the command which made the study still resumes it.
 */
export function asStored<S extends AnySpace>(given: S, stored: AnySpace): S {
  const entries = Object.entries(given).map(([name, parameter]) => {
    const old = stored[name];
    if (!old || !('values' in old) || !('values' in parameter)) return [name, parameter];
    const values = parameter.values.map((value, i) =>
      isTextOf(old.values[i], value) ? old.values[i] : value,
    );
    return [name, { ...parameter, values }];
  });
  return Object.fromEntries(entries) as S;
}

function parseCondition(text: string, owner: string): Condition {
  return Object.fromEntries(
    split(text, ',', owner).map((entry) => {
      const [name, wanted] = entry.split(/==?(.*)/s);
      const values = split(wanted ?? '', '|', owner).map(parseScalar);
      if (values.length > 0) return [name.trim(), values.length === 1 ? values[0] : values];
      throw new InputError(
        `${owner}: a condition is written 'when opt=sgd' or 'when layers=2|3', got ${show(entry)}.`,
      );
    }),
  );
}

/** Reads one value: a word, or a list or an object as JSON or JavaScript writes it. */
export function parseValue(word: string, owner: string): Value {
  if (/^\[.*\]$/s.test(word)) {
    return split(word.slice(1, -1), ',', owner).map((item) => parseValue(item, owner));
  }
  if (!/^\{.*\}$/s.test(word)) return parseScalar(word);
  const entries = split(word.slice(1, -1), ',', owner, true).map((entry): [string, Value] => {
    const [, key, value] = /^('[^']*'|"[^"]*"|[^:]+?)\s*:\s*(.+)$/s.exec(entry) ?? [];
    if (key) return [unquoted(key), parseValue(value, owner)];
    throw new InputError(
      `${owner}: an object is written {units: 64}, got ${show(word)}. If it is text, quote it.`,
    );
  });
  return Object.fromEntries(entries);
}

const QUOTED = /^(['"]).*\1$/s;

const unquoted = (word: string) => (QUOTED.test(word) ? word.slice(1, -1) : word);

/** Quoted words are text. So are 007 and 20-digit ids, which a number would not keep. */
function parseScalar(word: string): Scalar {
  if (CONSTANTS.has(word)) return CONSTANTS.get(word) as Scalar;
  return NUMBER.test(word) && !/^[-+]?(0\d|\d{17,}$)/.test(word) ? Number(word) : unquoted(word);
}

/** Splits at each `separator` that is outside brackets and outside a quoted word. */
function split(text: string, separator: string, owner: string, inObject = false): string[] {
  if (!text.trim()) return [];
  const words = [''];
  let [quote, depth] = ['', 0];
  for (const char of text) {
    if (quote) quote = char === quote ? '' : quote;
    else if (`'"`.includes(char) && startsWord(words.at(-1)!, inObject || depth > 0)) quote = char;
    else if ('([{'.includes(char)) depth++;
    else if (')]}'.includes(char)) depth = Math.max(0, depth - 1);
    if (char === separator && !quote && depth === 0) words.push('');
    else words[words.length - 1] += char;
  }
  if (quote || depth > 0) {
    throw new InputError(
      `${owner}: a ${quote ? 'quote' : 'bracket'} is left open in ${show(text)}.`,
    );
  }
  if (words.some((word) => !word.trim())) {
    throw new InputError(
      `${owner}: a value is missing in ${show(text)}. Drop the stray '${separator}', ` +
        'or write "" for empty text.',
    );
  }
  return words.map((word) => word.trim());
}

/** Whether a word would start after this text. Elsewhere a quote is a letter, as in "it's". */
function startsWord(before: string, nested: boolean): boolean {
  return (nested ? /(^|[[{,:])\s*$/ : /^\s*$/).test(before);
}
