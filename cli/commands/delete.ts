import { createInterface } from 'node:readline/promises';
import { storageLabel } from '../../src/study/storage/address.js';
import { deleteStudy } from '../../src/study/view.js';
import { defineCommand } from '../command.js';
import { EXIT } from '../exit.js';
import { toggle } from '../flag.js';
import { note, print, printJson } from '../output/streams.js';
import { jsonFlag, storageOf, studyFlags } from '../study-flags.js';

export default defineCommand({
  usage: 'delete',
  describe: 'Delete a study and its results',
  flags: { ...studyFlags, yes: toggle('On a terminal, do not ask first'), ...jsonFlag },
  examples: [['stosoo delete --name old-run', 'Delete one study, and leave the others']],
  async run(args) {
    const storage = storageOf(args);
    const label = storageLabel(storage);
    const which = args.name === undefined ? 'the only study' : `the study '${args.name}'`;
    const shouldAsk = !args.yes && process.stdin.isTTY && process.stderr.isTTY;
    if (shouldAsk && !(await confirm(`Delete ${which} in ${label} for good?`))) {
      note('Nothing was deleted.');
      return EXIT.failed;
    }
    const name = await deleteStudy(storage, args.name);
    if (args.json) printJson({ name, storage: label });
    else print(`Deleted the study '${name}' from ${label}.`);
    return EXIT.done;
  },
});

async function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  const answer = await Promise.race([
    closed,
    terminal.question(`${question} [y/N] `).catch(() => ''),
  ]);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}
