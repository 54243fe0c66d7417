import { createInterface } from 'node:readline/promises';
import { node } from '../../src/platform/node.js';
import { count } from '../../src/report/format.js';
import { storageLabel } from '../../src/study/storage/passwords.js';
import { deleteStudy, viewStudy } from '../../src/study/stored.js';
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
    const shouldAsk = !args.yes && process.stdin.isTTY && process.stderr.isTTY;
    const chosen = shouldAsk ? await confirmedStudy(storage, args.name) : { name: args.name };
    if (!chosen) {
      note('Nothing was deleted.');
      return EXIT.failed;
    }
    const name = await deleteStudy(node, storage, chosen.name);
    if (args.json) printJson({ name, storage: label });
    else print(`Deleted the study '${name}' from ${label}.`);
    return EXIT.done;
  },
});

/** Finds the study first, so that the question can say what would be lost. */
async function confirmedStudy(storage: string, name?: string) {
  const study = await viewStudy(node, storage, name);
  await study.close();
  const what = `'${study.name}' and its ${count(study.trials().length, 'trial')}`;
  return (await confirm(`Delete ${what} from ${study.label} for good?`)) ? study : undefined;
}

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
