import { extname } from 'node:path';
import { InputError, show } from '../../src/input/errors.js';
import { defineCommand, type Flags } from '../command.js';
import { dataFlags, programFlags, type TuneArgs, tuneFlags } from '../tune/flags.js';

type Tune = (file: string, args: TuneArgs, program: string[]) => Promise<number>;

interface Form {
  /** For messages: "--pattern is for a program". */
  noun: string;
  extensions: string[];
  /** The flags that no other form takes. */
  flags: Flags;
  load(): Promise<Tune>;
}

const forms: Form[] = [
  {
    noun: 'a data file',
    extensions: ['.csv', '.tsv', '.txt'],
    flags: dataFlags,
    load: async () => (await import('../tune/data.js')).tuneData,
  },
];

export default defineCommand({
  usage: 'tune [file]',
  describe: 'Tune a module, a data file or any program',
  operands: { file: 'A .ts, .js or .mjs module, a .yaml or .json config, or a .csv of data' },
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
  async run(args, [file = ''], program) {
    const form = forms.find(({ extensions }) => extensions.includes(extname(file).toLowerCase()));
    if (!form) throw new InputError(`Cannot tell what ${show(file)} is.`);
    void programFlags;
    return (await form.load())(file, args, program);
  },
});
