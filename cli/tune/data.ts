// `stosoo tune DATA.csv --target COLUMN`
import { readTable } from '../../src/files/read-table.js';
import { InputError } from '../../src/input/errors.js';
import { plain } from '../../src/terminal/format.js';
import { findClues } from '../../tuners/table/clues.js';
import { planFor } from '../../tuners/table/plan.js';
import { EXIT } from '../exit.js';
import { note, print, warn } from '../output/streams.js';
import { datasetForStudy, nameOfData } from './data-study.js';
import { dataJson, describeData } from './data-summary.js';
import { describeTest } from './data-verdict.js';
import type { TuneArgs } from './flags.js';
import { conclude, runJob } from './run.js';

export async function tuneData(file: string, args: TuneArgs): Promise<number> {
  const { dataset, plan, clues } = await prepare(file, args);
  const warnings = [...dataset.warnings, ...clues];

  // tfjs takes a second to load, which a mistake in the file should not have to wait for.
  const { TableTuner } = await import('../../tuners/table/tuner.js');
  const tuner = new TableTuner(dataset, plan);
  const run = await runJob(
    {
      setup: tuner.defaults,
      defaultName: () => nameOfData(dataset),
      start: (options, hooks) =>
        tuner.run(
          { ...options, saveTo: args.save },
          {
            ...hooks,
            onOpen(study) {
              (args.json ? note : print)(describeData(dataset, plan).join('\n'));
              for (const warning of warnings) warn(plain(warning));
              return hooks.onOpen?.(study);
            },
            async onEnd(study, result) {
              await hooks.onEnd?.(study, result);
              if (result.front.length === 0 || result.ended.reason === 'aborted') return;
              note(`Training the models for the test${args.save ? ', then the one to save' : ''}.`);
            },
          },
        ),
    },
    args,
  );
  const { test, best, failure } = run.result;
  if (failure) {
    warn(
      `The best setting failed when it was trained again, so nothing was tested or saved. ${failure} ` +
        'Look for a huge value in the target, or lower the range of learningRate.',
    );
  }
  const savedTo = test && args.save;
  const code = conclude(run, args, {
    lines: test && describeTest(test, dataset, plan, { savedTo, clues, front: !best }),
    json: { data: { ...dataJson(dataset, plan), warnings }, test: test ?? null, savedTo },
  });
  return failure ? EXIT.failed : code;
}

/** Apart from `tuneData`, so that the file's text is not held in memory through the trials. */
async function prepare(file: string, { target, ...args }: TuneArgs) {
  const table = await readTable(file, { expected: target === undefined ? [] : [target] });
  if (target === undefined) {
    throw new InputError(`Name the column to predict with --target. ${table.listColumns()}`);
  }
  const dataset = await datasetForStudy(table, { ...args, target });
  return { dataset, plan: planFor(dataset), clues: findClues(dataset) };
}
