// Which stored study a data file belongs to.
import { basename, extname } from 'node:path';
import type { Table } from '../../src/files/csv/table.js';
import { InputError, show } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import { listStudies } from '../../src/study/stored.js';
import { plain } from '../../src/terminal/format.js';
import { type Dataset, datasetOf, settingsOf } from '../../tuners/table/dataset.js';
import { storageOf } from '../study-flags.js';
import type { TuneArgs } from './flags.js';
import { withDigest } from './study-name.js';

export function nameOfData(dataset: Dataset): string {
  const { file, target } = dataset;
  const label = plain(`${basename(file, extname(file))}-${target.name}`);
  return withDigest(label.replace(/[^\p{L}\p{N}_.-]+/gu, '_'), settingsOf(dataset));
}

/** The table as it is read today or, to resume a study of version 0.1, as that version read it. */
export async function datasetForStudy(table: Table, args: TuneArgs & { target: string }) {
  const dataset = datasetOf(table, args);
  if (dataset.reinterpreted.length === 0) return dataset;
  try {
    const studies = await listStudies(node, storageOf(args));
    const isStored = (candidate: Dataset) => {
      const name = args.name ?? nameOfData(candidate);
      const { settings = {} } = studies.find((study) => study.name === name) ?? {};
      return Object.entries(settingsOf(candidate)).every(([key, value]) => settings[key] === value);
    };
    if (studies.length === 0 || isStored(dataset)) return dataset;
    const former = datasetOf(table, args, true);
    if (!isStored(former)) return dataset;
    former.warnings.push(
      `This study is from stosoo 0.1, which read ${dataset.reinterpreted.map(show).join(', ')} ` +
        'another way. That reading is kept, so that all its scores compare. For the better one, ' +
        'start a study with a new --name.',
    );
    return former;
  } catch (error) {
    // There is no storage yet, or 0.1 could not read the file. Opening the study reports the rest.
    if (error instanceof InputError) return dataset;
    throw error;
  }
}
