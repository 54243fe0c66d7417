import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { InputError, messageOf, show } from '../../src/input/errors.js';
import { defineCommand } from '../command.js';
import { print } from '../output/streams.js';
import { DEFAULT_CONFIG } from '../setup/files.js';
import { STARTERS } from '../setup/starters.js';
import { joinWords } from '../setup/words.js';

export default defineCommand({
  usage: 'init [file]',
  describe: 'Write a starter file that runs as it is',
  operands: {
    file: `A .yaml or .json config, or a .ts, .js or .mjs module (default: ${DEFAULT_CONFIG})`,
  },
  flags: {},
  examples: [
    ['stosoo init', 'Start a config that tunes a program in any language'],
    ['stosoo init tuning.ts', 'Start a module that tunes a function'],
  ],
  run(_, [file = DEFAULT_CONFIG]) {
    const starter = STARTERS.get(extname(file).toLowerCase());
    if (!starter) {
      const known = [...STARTERS.keys()].join(', ');
      throw new InputError(`A starter's name must end in one of ${known}; got ${show(file)}.`);
    }
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, starter(file), { flag: 'wx' });
    } catch (error) {
      const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
      throw new InputError(
        exists
          ? `${file} exists, and was left as it is. Name another file.`
          : `Cannot write ${file}: ${messageOf(error)}`,
      );
    }
    print(`Wrote ${file}. Run it as it is, then make it your own:\n`);
    print(`  ${joinWords(['stosoo', 'tune', file])}`);
  },
});
