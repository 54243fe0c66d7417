import { InputError } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import { reopenStudy } from '../../src/study/opening.js';
import { formatParams, formatValue } from '../../src/terminal/format.js';
import { defineCommand } from '../command.js';
import { print, printJson } from '../output/streams.js';
import { jsonFlag, storageOf, studyFlags } from '../study-flags.js';
import { findTrial, parseId } from '../trial-id.js';

export default defineCommand({
  usage: 'retract <id> [reason..]',
  describe: 'Take back a wrong result, so that it no longer counts',
  operands: { id: "The trial's id", reason: 'Why, for the record' },
  flags: { ...studyFlags, ...jsonFlag },
  examples: [
    ["stosoo retract 7 'the data was cut short'", 'Leave trial 7 out of the search and the answer'],
    ['stosoo retract 7 && stosoo retry 7', 'Have it run again'],
  ],
  async run(args, [typedId, ...words]) {
    const id = parseId(typedId);
    // Taken for a reason, a second id would leave its result in.
    if (words.length > 0 && words.every((word) => /^#?\d+,?$/.test(word))) {
      throw new InputError(
        `retract takes one id and then a reason in words, got ${words.join(' ')}. Call it once for each trial.`,
      );
    }
    const study = await reopenStudy(node, storageOf(args), args.name);
    try {
      const { state, score, params } = findTrial(study.snapshot(), id, 'trials');
      if (state === 'running') {
        throw new InputError(
          `Trial ${id} has no result to take back yet. To end it, use 'stosoo tell ${id} --fail'.`,
        );
      }
      await study.retract(id, words.join(' ') || undefined);
      const was = state === 'complete' ? `scored ${formatValue(score)}` : state;
      if (args.json) printJson(study.snapshot().trial(id));
      else if (state === 'retracted') print(`Trial ${id} was retracted already.`);
      else print(`Retracted trial ${id}, which ${was} with ${formatParams(params)}.`);
    } finally {
      await study.close();
    }
  },
});
