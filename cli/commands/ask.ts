import { node } from '../../src/platform/node.js';
import { count } from '../../src/report/format.js';
import { reopenStudy } from '../../src/study/opening.js';
import { reportingBy } from '../budget.js';
import { defineCommand } from '../command.js';
import { EXIT } from '../exit.js';
import { duration } from '../flag.js';
import { note, print } from '../output/streams.js';
import { constraintIn } from '../setup/constraint.js';
import { jsonFlag, storageOf, studyFlags } from '../study-flags.js';

const BY_TELL = reportingBy("'stosoo tell ID --step N SCORE'");

export default defineCommand({
  usage: 'ask',
  describe: 'Print the next trial as JSON; exit with 3 if none is left',
  flags: {
    ...studyFlags,
    lease: duration("Hand this trial out again if it is not told in time (default: the study's)"),
    ...jsonFlag,
  },
  examples: [
    ['stosoo ask', 'Prints {"id":1,"params":{"lr":0.003},"seed":81264}'],
    ['while trial=$(stosoo ask); do ./run-and-tell.sh "$trial"; done', 'Use the whole budget'],
  ],
  async run(args) {
    const study = await reopenStudy(node, storageOf(args), args.name, constraintIn);
    try {
      const trial = await study.take({ detached: true, lease: args.lease }).catch(BY_TELL);
      if (trial) {
        const { id, params, seed, replicate } = trial;
        print(JSON.stringify({ id, params, seed, ...(replicate && { replicate }) }));
        return EXIT.done;
      }
      const { ended, running } = study.snapshot().machine.status();
      const waiting = running > 0 ? ` ${count(running, 'trial')} still to be told.` : '';
      note(`No trial is left. ${ended?.message ?? ''}${waiting}`);
      if (args.json) print('null');
      return EXIT.nothingLeft;
    } finally {
      await study.close();
    }
  },
});
