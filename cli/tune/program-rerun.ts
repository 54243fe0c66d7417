// The call that runs the best setting again, ready to paste.
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { hidePasswords } from '../../src/study/storage/passwords.js';
import type { TuneResult } from '../../src/study/types.js';
import { style } from '../../src/terminal/style.js';
import { callFor, unplacedIn, writeFiles } from '../../tuners/command/calling/call.js';
import type { CommandSetup } from '../../tuners/command/objective.js';
import { joinWords } from '../setup/words.js';
import { codeAround, scriptsOf } from './program-scripts.js';

/** It gets a folder of its own, so that it cannot overwrite the winner's files. */
export function describeRerun({ best, trials }: TuneResult, setup: CommandSetup) {
  if (!best) return {};
  const runs = best.trialIds.map((id) => trials[id - 1]);
  const { id, seed } = runs.find(({ info }) => info?.folder === best.info?.folder) ?? runs[0];
  const dir = resolve(setup.folder, `${id}-again`);
  const call = callFor(setup, best.params, { id, seed, dir, worker: 0 });

  const code = [...setup.command, codeAround(scriptsOf(setup.command, setup.cwd))].join('\n');
  const isNeeded = (name: string) => {
    if (name === 'STOSOO_PARAMS' && setup.paramFlags === false && !setup.sweep) {
      if (unplacedIn(setup).length > 0) return true;
    }
    return !name.startsWith('STOSOO_') || code.includes(name);
  };
  const variables = Object.entries(call.variables).filter(([name]) => isNeeded(name));
  const command = [
    ...(variables.length > 0 ? ['env'] : []),
    ...variables.map((entry) => entry.join('=')),
    ...call.words,
  ];
  if (command.some((word) => word.includes(dir))) {
    try {
      mkdirSync(dir, { recursive: true });
      writeFiles(call, dir);
    } catch {
      // The result is still worth showing to someone who may not write here.
    }
  }

  const shown = command.map(hidePasswords);
  const cwd = resolve(setup.cwd);
  const line =
    cwd === resolve('.')
      ? joinWords(shown)
      : `(cd ${joinWords([setup.cwd])} && ${joinWords(shown)})`;
  return {
    lines: [style.bold('To run it'), `  ${line}`],
    json: { rerun: { command: shown, cwd } },
  };
}
