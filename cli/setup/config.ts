// A JSON or YAML file that holds a space, or a whole run. schema.json describes it.

import { checkInteger, checkOneOf, isRecord, suggest } from '../../src/input/checks.js';
import { InputError, messageOf, show } from '../../src/input/errors.js';
import { MEGABYTE, readText } from '../../src/files/text.js';
import { defineSearch } from '../../src/search/definition.js';
import { SearchMachine } from '../../src/search/machine.js';
import type { Direction, SearchOptions } from '../../src/search/types.js';
import { checkSpace } from '../../src/space/check.js';
import type { AnySpace, Space } from '../../src/space/types.js';
import { Document, type Path } from '../../tuners/command/document.js';
import { findersOf } from '../../tuners/command/reading/pattern.js';
import { parseUntil } from '../budget.js';
import {
  readBoolean,
  readBudget,
  readCommand,
  readDuration,
  readFrom,
  readName,
  readPath,
  readTeachers,
  readTexts,
} from './config-values.js';
import { parseGoal, parseLimits } from './goal.js';
import { parseGpus } from './gpus.js';
import { parseParameter } from './param.js';
import type { Config } from './program-setup.js';
import { isSweep, readSweep } from './sweep.js';

const MAX_BYTES = MEGABYTE / 4;

export type { Config };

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
  constraint: (value, key) => ({ rules: readTexts(value, key) }),
  budget: (value, key) => checked({ budget: readBudget(value, key) }),
  until: (value, key) =>
    checked({ until: typeof value === 'string' ? parseUntil(value, key) : value }),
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
  retries: option((value, key) => checkInteger(key, value, 0)),
  storage: option(readPath),
  name: option(readName),
  from: option(readFrom),
  learnFrom: option(readTeachers),
  resultFile: option(readName),
  pattern: option((value, key, document) => {
    const pattern = readName(value, key, document);
    findersOf(['score'], pattern);
    return pattern;
  }),
  scoreStep: option((value, key) => checkOneOf(key, value, ['last', 'best'])),
  trialsDir: option(readPath),
  paramFlags: option(readBoolean),
  hydra: option(readBoolean),
  paramFile: option(readPath),
  gpus: option((value) =>
    parseGpus(
      [value]
        .flat()
        .map((item) => (isRecord(item) ? show(item) : item))
        .join(),
    ),
  ),
};

export const CONFIG_KEYS = Object.keys(READERS);

export function readConfig(file: string): Config {
  const document = new Document(readText(file, MAX_BYTES), file);
  const { data } = document;
  if (!isRecord(data)) {
    const found = data === null ? 'is empty' : `holds ${show(data)}`;
    throw new InputError(`${file} ${found}, but needs keys such as space. Try 'stosoo init'.`);
  }
  if (isBareSpace(data)) return { space: readSpace(data, [], document) as Space };
  if (isSweep(data)) return readSweep(document, data);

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
      : /^(float|int|ordered|choice|shares) *\(/.test(String(value));
  return values.length > 0 && !('space' in data) && values.every(isParameter);
}

function unknownKey(key: string): InputError {
  const hint = ['direction', 'metric', 'objectives'].includes(key)
    ? "Name the metric under its direction, as in 'minimize: val_loss'."
    : suggest(key, CONFIG_KEYS.slice(1));
  return new InputError(`unknown key ${show(key)}. ${hint}`);
}

function readSpace(value: unknown, path: Path, document: Document): AnySpace {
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
