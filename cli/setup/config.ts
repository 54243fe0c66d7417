// A JSON or YAML file that holds a space, or a whole run. schema.json describes it.
import { dirname, isAbsolute, join } from 'node:path';
import { checkInteger, checkPositive, isRecord, suggest } from '../../src/input/checks.js';
import { InputError, messageOf, show } from '../../src/input/errors.js';
import { MEGABYTE, readText } from '../../src/files/text.js';
import { defineSearch } from '../../src/search/definition.js';
import { SearchMachine } from '../../src/search/machine.js';
import type { Direction, SearchOptions } from '../../src/search/types.js';
import { checkSpace } from '../../src/space/check.js';
import type { Space } from '../../src/space/types.js';
import type { RunSetup } from '../../src/study/types.js';
import { Document, type Path } from '../../tuners/command/document.js';
import { findersOf } from '../../tuners/command/metrics.js';
import { parseDuration } from '../flag.js';
import type { Setup } from './flags.js';
import { parseGoal, parseLimits } from './goal.js';
import { parseParameter } from './param.js';
import { splitWords } from './words.js';

const MAX_BYTES = MEGABYTE / 4;

/** How the program is run and read. */
export interface ProgramSetup {
  command?: string[];
  resultFile?: string;
  pattern?: string;
  trialsDir?: string;
  paramFlags?: boolean;
}

export type Config = Setup & RunSetup & ProgramSetup;

/** Checks one key's value, and gives the options that it stands for. */
type Reader = (
  value: unknown,
  key: string,
  context: { document: Document; config: Config },
) => object;

const option =
  (read: (value: unknown, key: string, document: Document) => unknown): Reader =>
  (value, key, { document }) => ({ [key]: read(value, key, document) });

/** The search knows the rules for its own options. */
function checked(options: object): object {
  const goal = 'objectives' in options ? {} : { direction: 'minimize' };
  const sound = { space: { x: { type: 'int', low: 0, high: 1 } }, budget: 1, ...goal };
  defineSearch({ ...sound, ...options } as SearchOptions);
  return options;
}

const searchOption: Reader = (value, key) => checked({ [key]: value });

const objectives: Reader = (value, key, { config }) => {
  const added = readTexts(value, key).map((name): [string, Direction] => [name, key as Direction]);
  const goal = parseGoal([...Object.entries(config.objectives ?? {}), ...added]);
  return checked(goal ?? {});
};

const READERS: Record<string, Reader> = {
  $schema: () => ({}),
  command: option(readCommand),
  space: option((value, key, document) => readSpace(value, [key], document)),
  minimize: objectives,
  maximize: objectives,
  require: (value, key) => checked({ limits: parseLimits(readTexts(value, key)) }),
  budget: searchOption,
  seed: searchOption,
  algorithm: searchOption,
  noise: searchOption,
  earlyStopping: searchOption,
  tryFirst: option((value, key) => {
    if (Array.isArray(value) && value.every(isRecord)) return value;
    throw new InputError(`${key} must be a list of settings, got ${show(value)}.`);
  }),
  workers: option((value, key) => checkInteger(key, value, 1)),
  trialTimeout: option(readDuration),
  timeLimit: option(readDuration),
  giveUpAfter: option((value, key) => checkInteger(key, value, 1)),
  storage: option(readPath),
  name: option(readName),
  from: option(readName),
  resultFile: option(readName),
  pattern: option((value, key, document) => {
    const pattern = readName(value, key, document);
    findersOf(['score'], pattern);
    return pattern;
  }),
  trialsDir: option(readPath),
  paramFlags: option((value, key) => {
    if (typeof value === 'boolean') return value;
    throw new InputError(`${key} must be true or false, got ${show(value)}.`);
  }),
};

export const CONFIG_KEYS = Object.keys(READERS);

export function readConfig(file: string): Config {
  const document = new Document(readText(file, MAX_BYTES), file);
  const { data } = document;
  if (!isRecord(data)) {
    const found = data === null ? 'is empty' : `holds ${show(data)}`;
    throw new InputError(`${file} ${found}, but needs keys such as space. Try 'stosoo init'.`);
  }
  if (isBareSpace(data)) return { space: readSpace(data, [], document) };

  const config: Config = {};
  for (const [key, value] of Object.entries(data)) {
    document.at([key], () => {
      if (!Object.hasOwn(READERS, key)) throw unknownKey(key);
      if (value === null) throw new InputError(`${key} has no value. Give it one, or remove it.`);
      Object.assign(config, READERS[key](value, key, { document, config }));
    });
  }
  if (config.tryFirst !== undefined && config.space) {
    const definition = defineSearch({ space: config.space, direction: 'minimize', budget: 1 });
    document.at(['tryFirst'], () => new SearchMachine(definition).warmStart(config));
  }
  return config;
}

/** As `JSON.stringify(space)` writes it. */
function isBareSpace(data: Record<string, unknown>): boolean {
  const values = Object.values(data);
  const isParameter = (value: unknown) =>
    isRecord(value)
      ? typeof value.type === 'string'
      : /^(float|int|ordered|choice) *\(/.test(String(value));
  return values.length > 0 && !('space' in data) && values.every(isParameter);
}

function unknownKey(key: string): InputError {
  const hint = ['direction', 'metric', 'objectives'].includes(key)
    ? "Name the metric under its direction, as in 'minimize: val_loss'."
    : suggest(key, CONFIG_KEYS.slice(1));
  return new InputError(`unknown key ${show(key)}. ${hint}`);
}

function readSpace(value: unknown, path: Path, document: Document): Space {
  const entries = Object.entries(isRecord(value) ? value : {}).map(
    ([name, given]) =>
      [
        name,
        typeof given === 'string'
          ? document.at([...path, name], () => parseParameter(given, name))
          : given,
      ] as const,
  );
  try {
    return checkSpace(isRecord(value) ? Object.fromEntries(entries) : value);
  } catch (error) {
    // A complaint about a parameter starts with its name, and often goes on to name its key.
    const [name] = entries.find(([name]) => messageOf(error).startsWith(`${name}: `)) ?? [];
    const key = /: (?:unknown option '(\w+)'|(\w+) (?:must|cannot) )/.exec(messageOf(error));
    const within = name === undefined ? [] : [name, key?.[1] ?? key?.[2] ?? ''];
    return document.at([...path, ...within], () => {
      throw error;
    });
  }
}

function readCommand(value: unknown, key: string, document: Document): string[] {
  const words = typeof value === 'string' ? splitWords(value) : value;
  if (!Array.isArray(words) || words.length === 0) {
    throw new InputError(`${key} must be a line or a list of words, got ${show(value)}.`);
  }
  return words.map((word: unknown, index) => {
    if (typeof word === 'string') return word;
    // To YAML, an unquoted {lr} is a map with one key and no value.
    const [entry, ...others] = isRecord(word) ? Object.entries(word) : [];
    if (entry?.[1] === null && others.length === 0) return `{${entry[0]}}`;
    return document.at([key, index], () => {
      const typed = document.typed([key, index]);
      if (typed) return typed;
      throw new InputError(`a word of the command must be text, got ${show(word)}. Quote it.`);
    });
  });
}

function readName(value: unknown, key: string, document: Document): string {
  const text = typeof value === 'number' ? document.typed([key]) : value;
  if (typeof text === 'string' && text.trim()) return text.trim();
  throw new InputError(`${key} must be text, got ${show(value)}.`);
}

/** A path in the file starts from the file's folder. */
function readPath(value: unknown, key: string, document: Document): string {
  const path = readName(value, key, document);
  return isAbsolute(path) || path.includes('://') ? path : join(dirname(document.file), path);
}

function readTexts(value: unknown, key: string): string[] {
  return [value].flat().map((item) => {
    if (typeof item === 'string' && item.trim()) return item.trim();
    throw new InputError(`${key} must be text or a list of texts, got ${show(value)}.`);
  });
}

function readDuration(value: unknown, key: string): number {
  return typeof value === 'string' ? parseDuration(value, key) : checkPositive(key, value);
}
