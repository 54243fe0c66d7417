// A saved model's folder: tfjs's two files, and preprocessing.json beside them.
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { LayersModel } from '@tensorflow/tfjs';
import { isRecord } from '../../src/input/checks.js';
import { InputError, messageOf } from '../../src/input/errors.js';
import { MEGABYTE, readText } from '../../src/files/text.js';
import { loadModel, saveModel } from '../tfjs/node.js';
import { CYCLES } from './cycles.js';
import type { Reading } from './dataset.js';
import { type Input, inputCount, type Output } from './preprocessing.js';
import { outputCount } from './scores.js';

const FILE = 'preprocessing.json';

/** Format 2 added dates, and fields that may be absent. So a file of format 1 is read as it is. */
const FORMAT = 2;

export interface Preprocessing extends Reading {
  inputs: Input[];
  output: Output;
}

/** Finds out before the tuning, not after it, that the model could not be saved. */
export function checkSaveFolder(folder: string): void {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) {
    throw new InputError(`--save needs a folder, but ${existing} is a file. Pick another name.`);
  }
  try {
    accessSync(existing, constants.W_OK);
  } catch {
    throw new InputError(`--save: ${existing} cannot be written to. Pick another folder.`);
  }
}

export async function saveTableModel(
  folder: string,
  model: LayersModel,
  preprocessing: Preprocessing,
): Promise<void> {
  await saveModel(model, folder);
  const json = JSON.stringify({ format: FORMAT, ...preprocessing }, null, 2);
  await writeFile(join(folder, FILE), `${json}\n`);
}

export function readPreprocessing(folder: string): Preprocessing {
  const file = join(folder, FILE);
  if (!existsSync(file)) {
    throw new InputError(
      `${folder} holds no saved model: there is no ${file}. Name the folder that ` +
        "'stosoo tune DATA.csv --save FOLDER' wrote, and then the file of new rows.",
    );
  }
  const text = readText(file, 100 * MEGABYTE);
  let saved: unknown;
  try {
    saved = JSON.parse(text);
  } catch (error) {
    throw damaged(folder, messageOf(error));
  }
  if (isRecord(saved) && Number(saved.format) > FORMAT) {
    throw new InputError(`${file} comes from a newer version of stosoo. Upgrade to use it.`);
  }
  if (!isPreprocessing(saved)) throw damaged(folder, `${FILE} is not as it was written`);
  return saved;
}

export async function loadTableModel(folder: string, { inputs, output }: Preprocessing) {
  const model = await loadModel(folder);
  const [takes, gives] = [model.inputs, model.outputs].map(([{ shape }]) => shape[1]);
  if (takes === inputCount(inputs) && gives === outputCount(output)) return model;
  throw damaged(folder, `model.json and ${FILE} do not belong together`);
}

function damaged(folder: string, cause: string): InputError {
  return new InputError(
    `The model in ${folder} is damaged: ${cause}. Run the same tune command to save it again.`,
  );
}

function isPreprocessing(saved: unknown): saved is Preprocessing {
  const isTexts = (list: unknown): list is string[] =>
    Array.isArray(list) && list.every((t) => typeof t === 'string');
  const isRange = (ends: unknown) =>
    Array.isArray(ends) && ends.filter(Number.isFinite).length === 2;
  const isColumn = (part: unknown) =>
    isRecord(part) &&
    typeof part.name === 'string' &&
    (part.kind === 'category' || part.task === 'classification'
      ? isTexts(part.labels ?? part.classes) && isTexts(part.rare ?? [])
      : Number.isFinite(part.center) && Number(part.scale) > 0 && isRange(part.range ?? [0, 0])) &&
    (part.kind !== 'date' || (isTexts(part.cycles) && part.cycles.every((key) => key in CYCLES)));
  return (
    isRecord(saved) &&
    Array.isArray(saved.inputs) &&
    [...(saved.inputs as unknown[]), saved.output].every(isColumn) &&
    isTexts(saved.missing) &&
    isTexts(saved.notMissing ?? [])
  );
}
