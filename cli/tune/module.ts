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
import { importModule, isUsers } from './import.js';
import { conclude, type JobOptions, runJob } from './run.js';
import { nameOfFile } from './study-name.js';

/** Tunes a module whose default export holds the options of `tune` or of `tuneModel`. */
export async function tuneModule(file: string, args: TuneArgs): Promise<number> {
  if (args.json) divertStdout();
  const { setup, files } = await load(file);
  // A goal on the command line replaces the one that a metric's name implies.
  const hasGoal = args.minimize.length + args.maximize.length > 0;
  if (hasGoal && typeof setup.metric === 'string') delete setup.metric;
  // Only a trial in another process can be ended whatever it is doing.
  if (args['trial-timeout'] ?? setup.trialTimeout) setup.workers ??= 1;

  const defaultName = (storage: string) => nameOfFile(file, storage);
  try {
    const job = { setup, defaultName, isCode: true, sources: { files }, start };
    return conclude(await runJob(job, args), args);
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

/** The module's options, and the user's files that went into it. */
async function load(file: string): Promise<{ setup: Record<string, unknown>; files: string[] }> {
  if (!existsSync(file)) {
    throw new InputError(`${file}: no such file. Check the name and the current folder.`);
  }
  // As Node does, so that a linked module finds its own packages.
  const path = realpathSync(file);
  let options: unknown;
  const files = new Set([path]);
  try {
    await watchTfjs(path);
    const exported = await importModule(path, (imported) => files.add(imported));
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
  if (isRecord(options) && ('objective' in options || 'build' in options)) {
    return { setup: { ...options }, files: [...files] };
  }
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
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  for (const [, where, line] of stack.matchAll(
    /^\s+at (?:async )?(?:.*? \()?(.+):(\d+):\d+\)?$/gm,
  )) {
    const path = where.startsWith('file:') ? fileURLToPath(where) : where;
    if (existsSync(path) && isUsers(path)) return `${relative('.', path)}, line ${line}`;
  }
  return undefined;
}
