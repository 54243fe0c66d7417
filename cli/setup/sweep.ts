// A Weights & Biases sweep file, as a config.
import {
  checkFinite,
  checkInteger,
  checkKeys,
  checkOneOf,
  checkPositive,
  isRecord,
} from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import { Cube } from '../../src/space/cube.js';
import { SWEEP_MACROS } from '../../tuners/command/calling/sweep-arguments.js';
import type { Document } from '../../tuners/command/document.js';
import { findProgram } from '../../tuners/command/find-program.js';
import { warn } from '../output/streams.js';
import type { Config } from './program-setup.js';
import { readSweepParameters } from './sweep-parameters.js';

type Given = Record<string, unknown>;
type Unserved = (what: string) => void;

const SERVED = [
  'program',
  'command',
  'method',
  'metric',
  'parameters',
  'early_terminate',
  'run_cap',
  'name',
  'description',
  'apiVersion',
  'kind',
];
/** These say where and how W&B's own servers run a sweep. */
const HOSTED = ['entity', 'project', 'controller', 'job', 'image_uri', 'scheduler'];
/** A grid runs to its end, unless it is so large that it needs a run_cap. */
const MAX_GRID = 1_000_000;
const DEFAULT_COMMAND = ['${env}', '${interpreter}', '${program}', '${args}'];

export const isSweep = (data: Given) => isRecord(data.parameters) && !('space' in data);

export function readSweep(document: Document, data: Given): Config {
  const left: string[] = [];
  const unserved: Unserved = (what) => left.push(what);
  for (const key of Object.keys(data)) {
    document.at([key], () => checkKeys('a W&B sweep', { [key]: 0 }, [...SERVED, ...HOSTED], 'key'));
    if (HOSTED.includes(key)) unserved(`${key}, as the trials are run and stored here`);
  }
  const read = <T>(key: string, reader: (value: unknown) => T) =>
    data[key] === undefined || data[key] === null
      ? undefined
      : document.at([key], () => reader(data[key]));

  const { space, paths } = readSweepParameters(document, data.parameters, unserved);
  const method = read('method', (value) =>
    checkOneOf('method', value, ['bayes', 'random', 'grid']),
  );
  const { size } = new Cube(space);
  const whole = method === 'grid' && size <= MAX_GRID ? size : undefined;
  const config = {
    space,
    sweep: paths,
    command: document.at(['command'], () => commandOf(document, data)),
    algorithm: method === 'bayes' ? undefined : method,
    budget: read('run_cap', (value) => checkInteger('run_cap', value, 1)) ?? whole,
    name: read('name', () => document.typed(['name'])),
    earlyStopping: read('early_terminate', (value) => halvingOf(value, unserved)),
    ...read('metric', (value) => goalOf(value, unserved)),
  };
  if (left.length > 0) {
    warn(
      [
        `These parts of ${document.file} cannot be served:`,
        ...left.map((what) => `  - ${what}`),
      ].join('\n'),
    );
  }
  return Object.fromEntries(Object.entries(config).filter(([, value]) => value !== undefined));
}

function goalOf(metric: unknown, unserved: Unserved) {
  const imputing = ['impute', 'impute_while_running'];
  checkKeys('metric', metric, ['name', 'goal', 'target', ...imputing], 'key');
  const { name, goal = 'minimize', target } = metric as Given;
  if (typeof name !== 'string') throw new InputError(`metric needs a name, got ${show(metric)}.`);
  for (const key of imputing) {
    if (key in (metric as Given))
      unserved(`metric.${key}, as no score is made up for a trial that has none`);
  }
  return {
    objectives: { [name]: checkOneOf('metric.goal', goal, ['minimize', 'maximize']) },
    until: target === undefined ? undefined : checkFinite('metric.target', target),
  };
}

/** W&B's hyperband compares runs at min_iter × eta^i, or at max_iter / eta^i for i up to s. */
function halvingOf(given: unknown, unserved: Unserved) {
  checkKeys(
    'early_terminate',
    given,
    ['type', 'min_iter', 'max_iter', 's', 'eta', 'strict'],
    'key',
  );
  const { type, min_iter: min, max_iter: max, s, eta = 3, strict } = given as Given;
  checkOneOf('early_terminate.type', type, ['hyperband']);
  const reduction = Math.max(2, Math.round(checkPositive('eta', eta)));
  if (reduction !== eta) unserved(`an eta of ${show(eta)}; it is taken as ${reduction}`);
  if (strict !== undefined) unserved('early_terminate.strict');
  if (max === undefined) return { grace: checkInteger('min_iter', min, 1), reduction };
  const first = checkInteger('max_iter', max, 1) / reduction ** checkPositive('s', s);
  return { grace: Math.max(1, Math.floor(first)), reduction };
}

/** The macros that stand for a trial's arguments stay, to be expanded for each. */
function commandOf(document: Document, { command, program }: Given): string[] | undefined {
  if (!command && !program) return undefined;
  const given = command ?? DEFAULT_COMMAND;
  if (!Array.isArray(given) || given.length === 0) {
    throw new InputError(`command must be a list of words, got ${show(given)}.`);
  }
  const words = given.map((word, index) =>
    typeof word === 'string' ? word : document.typed(['command', index]),
  );
  return words.flatMap((word, index) => {
    if (word === undefined)
      throw new InputError(`a word of the command must be text, got ${show(given[index])}.`);
    // Without variables to set, env would only hide a missing program.
    if (word === '${env}') return /^(\w+=|-)/.test(words[index + 1] ?? '') ? 'env' : [];
    if (word === '${interpreter}') return findProgram('python', '.') ? 'python' : 'python3';
    if (word === '${program}') {
      if (typeof program === 'string') return program;
      throw new InputError(
        `the command needs a program, as in 'program: train.py', got ${show(program)}.`,
      );
    }
    if (/^\$\{\w+\}$/.test(word)) {
      return checkOneOf('a macro', word, [...DEFAULT_COMMAND.slice(0, 3), ...SWEEP_MACROS.keys()]);
    }
    return word.replace(/\$\{envvar:(\w+)\}/g, (macro, name: string) => {
      if (process.env[name] !== undefined) return process.env[name];
      throw new InputError(`${macro} needs the variable ${name}, which is not set.`);
    });
  });
}
