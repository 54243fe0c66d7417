import { dirname } from 'node:path';
import { InputError } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import { openSharedStudy, type OpenOptions } from '../../src/study/opening.js';
import { defineCommand } from '../command.js';
import { duration, text } from '../flag.js';
import { print, printJson, warn } from '../output/streams.js';
import type { Config } from '../setup/config.js';
import { settingsOf } from '../setup/constraint.js';
import { isModule } from '../setup/files.js';
import { applyFlags, checkDefined, DEFAULT_BUDGET, setupFlags } from '../setup/flags.js';
import { jsonFlag, storageOf } from '../study-flags.js';
import { describeArrival } from '../summary/arrival.js';
import { overviewOf } from '../summary/overview.js';
import { asInStudy } from '../tune/stored-text.js';
import { nameOfFile, nameOfProgram } from '../tune/study-name.js';

export default defineCommand({
  usage: 'create [file]',
  describe: 'Create a study, for ask and tell',
  operands: { file: 'A .yaml or .json config' },
  flags: {
    ...setupFlags,
    name: text("The study (default: named after the config file, else 'default')"),
    lease: duration('Hand a trial out again if it is not told within this time (default: never)'),
    ...jsonFlag,
  },
  examples: [
    [
      "stosoo create --param 'lr=float(1e-5,1,log)' --minimize loss --budget 40 --lease 2h",
      'Create a study whose lost trials are handed out again after two hours',
    ],
    ['stosoo create stosoo.yaml', 'Take the space and the goal from a config file'],
  ],
  async run(args, [file]) {
    if (file && isModule(file)) {
      throw new InputError(`create takes a .yaml or .json file. For a module: stosoo tune ${file}`);
    }
    const config: Config = file ? (await import('../setup/config.js')).readConfig(file) : {};
    const setup = applyFlags(config, args);
    checkDefined(setup);
    const storage = storageOf(setup);
    const name = setup.name ?? (file && nameOfConfig(file, config, storage));
    const space = await asInStudy(setup.space!, storage, name);
    // As for a program, whoever reports steps decides whether trials can be stopped.
    const earlyStopping = setup.earlyStopping || undefined;
    if (setup.earlyStopping === false && !config.command) {
      warn("earlyStopping: false has no effect here. To stop no trial, leave out 'tell --step'.");
    }
    const options = { ...setup, space, storage, name, earlyStopping };
    const study = await openSharedStudy(node, options as OpenOptions, {
      defaultBudget: DEFAULT_BUDGET,
      settings: settingsOf(setup),
      lease: args.lease,
      onWarning: warn,
      forgive: true,
    });
    await study.close();
    const { created } = study.arrival;
    if (!created && args.lease) warn('The study exists, and keeps its lease. Give --lease to ask.');
    if (args.json) printJson({ ...overviewOf(study.snapshot()), created });
    else print(describeArrival(study));
  },
});

/** The name that `tune` would give it, so that results can be imported before the first trial. */
function nameOfConfig(file: string, { command }: Config, storage: string): string {
  if (!command) return nameOfFile(file, storage);
  return nameOfProgram({ command, cwd: dirname(file), file }, storage);
}
