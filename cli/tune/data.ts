// `stosoo tune DATA.csv --target COLUMN`
import { basename, extname } from 'node:path';
import { readCsv } from '../../src/files/csv/read.js';
import { InputError } from '../../src/input/errors.js';
import { loadDataset } from '../../tuners/table/dataset.js';
import { planFor } from '../../tuners/table/plan.js';
import { plain } from '../output/format.js';
import { note, print, warn } from '../output/streams.js';
import { dataJson, describeData, describeTest } from './data-summary.js';
import type { TuneArgs } from './flags.js';
import { conclude, runJob } from './run.js';
import { withDigest } from './study-name.js';

export async function tuneData(file: string, args: TuneArgs): Promise<number> {
  const { target, save: saveTo } = args;
  if (target === undefined) {
    throw new InputError(
      `Name the column to predict with --target. ${readCsv(file).listColumns()}`,
    );
  }
  const dataset = loadDataset(file, { ...args, target });
  const plan = planFor(dataset);

  // tfjs takes a second to load, which a mistake in the file should not have to wait for.
  const { TableTuner } = await import('../../tuners/table/tuner.js');
  const tuner = new TableTuner(dataset, plan);
  const label = plain(`${basename(file, extname(file))}-${dataset.target.name}`);
  const run = await runJob(
    {
      setup: tuner.defaults,
      defaultName: () => withDigest(label.replace(/[^\p{L}\p{N}_.-]+/gu, '_'), tuner.settings),
      start: (options, hooks) =>
        tuner.run(
          { ...options, saveTo },
          {
            ...hooks,
            onOpen(study) {
              (args.json ? note : print)(describeData(dataset, plan).join('\n'));
              for (const warning of dataset.warnings) warn(plain(warning));
              return hooks.onOpen?.(study);
            },
            async onEnd(study, result) {
              await hooks.onEnd?.(study, result);
              if (result.front.length === 0 || result.ended.reason === 'aborted') return;
              note('Training the networks for the test.');
            },
          },
        ),
    },
    args,
  );
  const { test } = run.result;
  const savedTo = test && saveTo;
  return conclude(run, args, {
    lines: test && describeTest(test, plan, { savedTo, front: !run.result.best }),
    json: { data: dataJson(dataset, plan), test: test ?? null, savedTo },
  });
}
