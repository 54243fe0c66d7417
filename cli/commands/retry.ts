import { InputError } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import { reopenStudy } from '../../src/study/opening.js';
import { formatParams } from '../../src/terminal/format.js';
import { defineCommand } from '../command.js';
import { print, printJson } from '../output/streams.js';
import { jsonFlag, storageOf, studyFlags } from '../study-flags.js';
import { findTrial, parseId } from '../trial-id.js';

export default defineCommand({
  usage: 'retry <id>',
  describe: 'Have a failed or retracted trial run again',
  operands: { id: "The trial's id" },
  flags: { ...studyFlags, ...jsonFlag },
  examples: [
    ['stosoo retry 7 && stosoo tune stosoo.yaml', 'Run trial 7 again, at no cost in trials'],
  ],
  async run(args, [typedId]) {
    const id = parseId(typedId);
    const study = await reopenStudy(node, storageOf(args), args.name);
    try {
      const { state, waiting, params } = findTrial(study.snapshot(), id, 'trials');
      if (state !== 'failed' && state !== 'retracted' && !waiting) {
        const first = state === 'running' ? `tell ${id} --fail` : `retract ${id}`;
        throw new InputError(
          `Only a failed or retracted trial runs again, and trial ${id} is ${state}. Use 'stosoo ${first}' first.`,
        );
      }
      if (!waiting) await study.retry(id);
      if (args.json) printJson(study.snapshot().trial(id));
      else print(`Trial ${id} (${formatParams(params)}) runs again at the next tune or ask.`);
    } finally {
      await study.close();
    }
  },
});
