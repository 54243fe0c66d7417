import { InputError, show } from '../../src/input/errors.js';
import { withoutDuplicates } from '../../src/study/exchange/duplicates.js';
import { type PastResults, readResults } from '../../src/study/exchange/read.js';
import { reopenStudy } from '../../src/study/open.js';
import { defineCommand } from '../command.js';
import { decimalFlag } from '../file-flags.js';
import { list } from '../flag.js';
import { count, plain } from '../output/format.js';
import { print, printJson, warn } from '../output/streams.js';
import { jsonFlag, storageOf, studyFlags } from '../study-flags.js';

const MISFITS_SHOWN = 5;

export default defineCommand({
  usage: 'import <file>',
  describe: 'Add past results to a study, as a warm start that costs no budget',
  operands: { file: "CSV or JSON: from 'stosoo trials', from Optuna, or a table of your own" },
  flags: {
    ...studyFlags,
    score: list("The score's column, if its name is not evident; repeat for each objective"),
    ...decimalFlag,
    ...jsonFlag,
  },
  examples: [
    [
      "stosoo create --name second --param 'lr=float(1e-5,1,log)' --minimize val_loss\n" +
        '  stosoo import trials.csv --name second',
      'Start a study from the results of another',
    ],
    ['stosoo import runs.csv --score final_loss', 'Read a table with a column for each parameter'],
  ],
  async run(args, [file]) {
    const study = await reopenStudy(storageOf(args), args.name);
    try {
      const { definition } = study.snapshot();
      const past = readResults(file, definition, { scores: args.score, decimal: args.decimal });
      if (past.trials.length === 0) throw nothingFits(file, past);
      const fresh = withoutDuplicates(past.trials, await study.trials(), definition);
      await study.addAll(fresh);

      warnOfLosses(past);
      const summary = {
        name: study.name,
        imported: fresh.length,
        duplicates: past.trials.length - fresh.length,
        unfinished: past.unfinished,
        outsideSpace: past.misfits.length,
        columns: past.sources,
      };
      if (args.json) return printJson(summary);
      const sources = Object.entries(past.sources).map(
        ([name, from]) => `${name} from ${show(from)}`,
      );
      const into = `into ${show(study.name)}, taking ${new Intl.ListFormat('en-GB').format(sources)}`;
      print(plain(`Imported ${count(fresh.length, 'trial')} ${into}.`));
      if (summary.duplicates) print(`Skipped ${summary.duplicates} that the study already has.`);
    } finally {
      await study.close();
    }
  },
});

function nothingFits(file: string, { misfits }: PastResults): InputError {
  return new InputError(
    misfits.length === 0
      ? `${file} holds no finished trial. Check that its score column is filled.`
      : `No result in ${file} fits the study's space. For one, ${plain(misfits[0])} ` +
          'Import it into a study with wider ranges.',
  );
}

function warnOfLosses({ notes, unfinished, misfits }: PastResults): void {
  for (const note of notes) warn(plain(note));
  if (unfinished > 0) warn(`Skipped ${count(unfinished, 'trial')} with no final result.`);
  if (misfits.length === 0) return;
  const shown = misfits.slice(0, MISFITS_SHOWN).map(plain);
  if (misfits.length > shown.length) shown.push(`and ${misfits.length - shown.length} more`);
  warn([`Skipped ${count(misfits.length, 'trial')} outside the space:`, ...shown].join('\n  '));
}
