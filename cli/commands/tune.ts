import { existsSync } from 'node:fs';
import { InputError, show } from '../../src/input/errors.js';
import { defineCommand, type Flags } from '../command.js';
import { exitSoon } from '../exit.js';
import { DEFAULT_CONFIG, isConfig, isData, isModule } from '../setup/files.js';
import { dataFlags } from '../tune/data-flags.js';
import { type TuneArgs, tuneFlags } from '../tune/flags.js';
import { programFlags } from '../tune/program-flags.js';

interface Form {
  /** For messages: "--pattern is for a program". */
  noun: string;
  /** The flags that no other form takes. */
  flags: Flags;
  load(): Promise<(file: string, args: TuneArgs, program: string[]) => Promise<number>>;
}

const forms = {
  module: {
    noun: 'a module',
    flags: {},
    load: async () => (await import('../tune/module.js')).tuneModule,
  },
  program: {
    noun: 'a program',
    flags: programFlags,
    load: async () => (await import('../tune/program.js')).tuneProgram,
  },
  data: {
    noun: 'a data file',
    flags: dataFlags,
    load: async () => (await import('../tune/data.js')).tuneData,
  },
} satisfies Record<string, Form>;

export default defineCommand({
  usage: 'tune [file]',
  describe: 'Tune a module, a data file or any program',
  operands: {
    file: 'A .ts, .js or .mjs module, a .yaml or .json config, or a table (.csv, .xlsx, ...)',
  },
  flags: tuneFlags,
  takesProgram: true,
  examples: [
    ['stosoo tune tuning.ts --budget 60', 'Tune a module whose default export holds the options'],
    ['stosoo tune penguins.csv --target species', 'Tune a network on a table, with no code'],
    [
      "stosoo tune --param 'lr=float(1e-5,1,log)' --param 'opt=choice(adam,sgd)' \\\n" +
        '    --minimize val_loss -- python train.py --lr {lr} --optimizer {opt}',
      "Tune any program that prints a line such as 'val_loss: 0.31'",
    ],
    ['stosoo tune stosoo.yaml --workers 4', 'Run a config file, four trials at a time'],
  ],
  async run(args, [given], program) {
    const file =
      given ?? (program.length === 0 && existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : '');
    const form = formOf(file, program, args);
    checkFlags(form, args);
    return (await form.load())(file, args, program).finally(exitSoon);
  },
});

function formOf(file: string, program: string[], args: TuneArgs): Form {
  // A .json file may hold a config or rows.
  const hasRows = /\.json$/i.test(file) && isGiven(args, 'target');
  if ((isConfig(file) && !hasRows) || (!file && program.length > 0)) return forms.program;
  if (!file) {
    throw new InputError(
      "Name what to tune: a file, or a program after --. See 'stosoo tune --help', or start with 'stosoo init'.",
    );
  }
  if (program.length > 0) {
    throw new InputError(`Only a .yaml or .json config goes with -- PROGRAM, got ${show(file)}.`);
  }
  if (isModule(file)) return forms.module;
  if (isData(file) || isGiven(args, 'target')) return forms.data;
  throw new InputError(
    `Cannot tune ${show(file)}: expected a .ts, .js or .mjs module, a .yaml or .json config, or a ` +
      'table (.csv, .xlsx, or any file with --target). A program goes after two dashes: stosoo tune --param ... -- python train.py',
  );
}

/** A flag of another form would do nothing, so it is refused. */
function checkFlags(form: Form, args: TuneArgs): void {
  for (const other of Object.values(forms)) {
    const stray = other !== form && Object.keys(other.flags).find((name) => isGiven(args, name));
    if (stray)
      throw new InputError(`--${stray} is for ${other.noun}, and this tunes ${form.noun}.`);
  }
}

function isGiven(args: Record<string, unknown>, name: string): boolean {
  return [args[name] ?? []].flat().length > 0;
}
