import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isRecord } from '../../src/input/checks.js';
import { InputError, messageOf, show } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import { GaveUpError } from '../../src/study/run/errors.js';
import { runTuning, type Tuner, type TuningOptions } from '../../src/study/run/tuning.js';
import type { TuneResult } from '../../src/study/types.js';
import type { ModelTuningOptions } from '../../tuners/tfjs/tune-model.js';
import { divertStdout } from '../output/streams.js';
import type { TuneArgs } from './flags.js';
import { importModule } from './import.js';
import { conclude, type JobOptions, runJob } from './run.js';
import { nameOfFile } from './study-name.js';

/** Tunes a module whose default export holds the options of `tune` or of `tuneModel`. */
export async function tuneModule(file: string, args: TuneArgs): Promise<number> {
  if (args.json) divertStdout();
  const setup = await load(file);
  // A goal on the command line replaces the one that a metric's name implies.
  const hasGoal = args.minimize.length + args.maximize.length > 0;
  if (hasGoal && typeof setup.metric === 'string') delete setup.metric;
  // Only a trial in another process can be ended whatever it is doing.
  if (args['trial-timeout'] ?? setup.trialTimeout) setup.workers ??= 1;

  const defaultName = (storage: string) => nameOfFile(file, storage);
  try {
    return conclude(await runJob({ setup, defaultName, mayBlock: true, start }, args), args);
  } catch (error) {
    const place = error instanceof GaveUpError && placeOf(error.cause);
    if (place) error.message = error.message.replace('\n', ` (${place})\n`);
    throw error;
  }
}

async function start(options: JobOptions, tuner: Tuner): Promise<TuneResult> {
  if (!('build' in options)) return runTuning(node, options as TuningOptions, tuner);
  const { runModelTuning } = await import('../../tuners/tfjs/node.js');
  return runModelTuning(options as ModelTuningOptions, tuner);
}

async function load(file: string): Promise<Record<string, unknown>> {
  if (!existsSync(file)) {
    throw new InputError(`${file}: no such file. Check the name and the current folder.`);
  }
  // As Node does, so that a linked module finds its own packages.
  const path = realpathSync(file);
  let options: unknown;
  try {
    await watchTfjs(path);
    const exported = await importModule(path);
    options = await Promise.resolve(
      exported.default ?? ('space' in exported ? exported : undefined),
    );
  } catch (error) {
    const place = placeOf(error) ?? file;
    const message = messageOf(error)
      .split('\nRequire stack')[0]
      .replace(/\s*\n\s*/g, ' ');
    throw new InputError(`${place}: ${message}`, { cause: error });
  }
  if (isRecord(options) && ('objective' in options || 'build' in options)) return { ...options };
  const found = isRecord(options)
    ? `the keys ${Object.keys(options).join(', ') || '(none)'}`
    : show(options);
  throw new InputError(
    `${file}: the default export must hold the options, with an objective function or, for a ` +
      `tfjs model, a build function; got ${found}. 'stosoo init tuning.ts' writes an example.`,
  );
}

/** The tuner can tell a back end that the module sets from tfjs's default only if it loads first. */
async function watchTfjs(path: string): Promise<void> {
  if (!readFileSync(path, 'utf8').includes('@tensorflow/')) return;
  try {
    createRequire(path)('@tensorflow/tfjs');
  } catch {
    return;
  }
  await import('../../tuners/tfjs/node.js');
}

/** The line of the user's own code that an error came from. */
function placeOf(error: unknown): string | undefined {
  const ours = fileURLToPath(new URL('../..', import.meta.url));
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  for (const [, where, line] of stack.matchAll(
    /^\s+at (?:async )?(?:.*? \()?(.+):(\d+):\d+\)?$/gm,
  )) {
    const path = where.startsWith('file:') ? fileURLToPath(where) : where;
    const isUsers = existsSync(path) && !path.startsWith(ours) && !path.includes('node_modules');
    if (isUsers) return `${relative('.', path)}, line ${line}`;
  }
  return undefined;
}
