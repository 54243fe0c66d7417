import { InputError, show } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import { count, shellWord } from '../../src/report/format.js';
import { defineSearch, type Definition } from '../../src/search/definition.js';
import { formatParameter } from '../../src/space/short-form.js';
import { nextName } from '../../src/study/differences.js';
import { compareTrials } from '../../src/study/exchange/duplicates.js';
import { type PastResults, readResults } from '../../src/study/exchange/read.js';
import type { Source } from '../../src/study/exchange/sheet.js';
import { openSource } from '../../src/study/exchange/source.js';
import { type OpenOptions, openSharedStudy, reopenStudy } from '../../src/study/opening.js';
import type { StudySnapshot } from '../../src/study/snapshot.js';
import { storageLabel } from '../../src/study/storage/passwords.js';
import { plain } from '../../src/terminal/format.js';
import { defineCommand } from '../command.js';
import { decimalFlag } from '../file-flags.js';
import { list, text } from '../flag.js';
import { print, printJson, warn } from '../output/streams.js';
import { DEFAULT_BUDGET } from '../setup/flags.js';
import { jsonFlag, storageFlag, storageOf } from '../study-flags.js';
import { describeGoal } from '../summary/overview.js';

const MISFITS_SHOWN = 5;

export default defineCommand({
  usage: 'import <file>',
  describe: 'Add past results to a study, as a warm start that costs no budget',
  operands: { file: "CSV or JSON from stosoo, Optuna or yourself; or Optuna's SQLite file" },
  flags: {
    ...storageFlag,
    name: text("The study (default: the name in the file, else the storage's only study)"),
    from: text("Which study to take, if Optuna's file holds several"),
    score: list("The score's column, if its name is not evident; repeat for each objective"),
    ...decimalFlag,
    ...jsonFlag,
  },
  examples: [
    [
      'stosoo import optuna.db',
      "Create a study from Optuna's, with its space, direction and curves",
    ],
    [
      "stosoo create --name second --param 'lr=float(1e-5,1,log)' --minimize val_loss\n" +
        '  stosoo import trials.csv --name second',
      'Start a study from the results of another',
    ],
    ['stosoo import runs.csv --score final_loss', 'Read a table with a column for each parameter'],
  ],
  async run(args, [file]) {
    const storage = storageOf(args);
    const source = await openSource(file, args);
    const name = args.name ?? source.study?.name;
    const read = (definition: Definition) =>
      checkAny(
        file,
        readResults(source, definition, { scores: args.score, decimal: args.decimal }),
      );

    const study = await reopenStudy(node, storage, name).catch((error: unknown) => {
      // The file does not say which way another column is better.
      if (!(error instanceof InputError) || !source.study || args.score.length > 0) throw error;
      const options = { ...optionsOf(source), storage, name };
      // A file that cannot be read must not leave an empty study behind.
      read(defineSearch({ ...options, budget: DEFAULT_BUDGET }));
      return openSharedStudy(node, options as OpenOptions, { defaultBudget: DEFAULT_BUDGET });
    });
    try {
      const { created } = study.arrival;
      const { definition } = study.snapshot();
      const past = read(definition);
      const { fresh, retracted } = compareTrials(past.trials, await study.trials(), definition);
      await study.addAll(fresh);

      for (const note of (created && source.study?.notes) || []) warn(plain(note));
      warnOfLosses(past);
      for (const id of retracted) {
        warn(`Trial ${id} is retracted in ${file}, but counts here. See: stosoo retract ${id}`);
      }
      const summary = {
        name: study.name,
        created,
        imported: fresh.length,
        duplicates: past.trials.length - fresh.length,
        unfinished: past.unfinished,
        outsideSpace: past.misfits.length,
        columns: past.sources,
      };
      if (args.json) return printJson(summary);
      if (created) print(describeNew(study.snapshot()));
      const sources = Object.entries(past.sources).map(
        ([name, from]) => `${name} from ${show(from)}`,
      );
      const into = `into ${show(study.name)}, taking ${new Intl.ListFormat('en-GB').format(sources)}`;
      print(plain(`Imported ${count(fresh.length, 'trial')} ${into}.`));
      if (summary.duplicates) print(`Skipped ${summary.duplicates} that the study already has.`);
      if (created) print(howToGoOn(study.snapshot(), args.storage));
    } finally {
      await study.close();
    }
  },
});

function optionsOf({ study }: Source) {
  const { space, objectives, limits, noise } = study!;
  return { space, objectives, limits, noise };
}

function checkAny(file: string, past: PastResults): PastResults {
  if (past.trials.length > 0) return past;
  throw new InputError(
    past.misfits.length === 0
      ? `${file} holds no finished trial. Check that its score column is filled.`
      : `No result in ${file} fits the study's space. For one, ${plain(past.misfits[0])} ` +
          'Correct the file, or import it into a study with wider ranges.',
  );
}

function warnOfLosses({ notes, unfinished, misfits }: PastResults): void {
  for (const note of notes) warn(plain(note));
  if (unfinished > 0) warn(`Skipped ${count(unfinished, 'trial')} with no final result.`);
  if (misfits.length === 0) return;
  const shown = misfits.slice(0, MISFITS_SHOWN).map(plain);
  if (misfits.length > shown.length) shown.push(`and ${misfits.length - shown.length} more`);
  const heading = `Skipped ${count(misfits.length, 'trial')} that the study's space cannot hold:`;
  warn([heading, ...shown].join('\n  '));
}

function describeNew({ name, label, definition }: StudySnapshot): string {
  return `New study ${show(name)} in ${label}: ${describeGoal(definition)}.`;
}

/** The command that tunes a program from these results. It also shows the space that was taken. */
function howToGoOn({ name, definition }: StudySnapshot, storage?: string): string {
  const flag = (flag: string, word: string) => `--${flag} ${shellWord(word)}`;
  const where = storage ? [flag('storage', storageLabel(storage))] : [];
  const lines = [
    ['stosoo tune', ...where, flag('name', nextName(name)), flag('from', name)].join(' '),
    ...Object.entries(definition.space).map(([key, it]) =>
      flag('param', `${key}=${formatParameter(it)}`),
    ),
    ...definition.objectives.map((it) =>
      flag(it.direction, it.name === 'score' ? 'METRIC' : it.name),
    ),
    ...Object.entries(definition.limits).flatMap(([metric, { min, max }]) => [
      ...(min === undefined ? [] : [flag('require', `${metric}>=${min}`)]),
      ...(max === undefined ? [] : [flag('require', `${metric}<=${max}`)]),
    ]),
    '-- COMMAND',
  ];
  return `\nSee it with stosoo best or stosoo report, or go on tuning from it:\n  ${lines.map(plain).join(' \\\n    ')}`;
}
