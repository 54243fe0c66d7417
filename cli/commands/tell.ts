import { InputError } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import { requiredMetrics } from '../../src/search/metrics.js';
import { reopenStudy } from '../../src/study/opening.js';
import type { End, SharedStudy } from '../../src/study/study.js';
import type { StudyTrial } from '../../src/study/types.js';
import { plain } from '../../src/terminal/format.js';
import { defineCommand } from '../command.js';
import { EXIT } from '../exit.js';
import { toggle, value } from '../flag.js';
import { note, printJson } from '../output/streams.js';
import { jsonFlag, storageOf, studyFlags } from '../study-flags.js';
import { parseReason, parseResult, parseStep, parseStepScore } from '../told-result.js';
import { findTrial, parseId } from '../trial-id.js';

export default defineCommand({
  usage: 'tell <id> [result..]',
  describe: "Record a trial's score, a step on the way, or that it failed",
  operands: {
    id: 'The id that ask printed',
    result: 'The score, and any metrics or notes as NAME=VALUE; with --fail, the reason',
  },
  flags: {
    step: value('The score is that of this step, as in 3 or 3/30; exit with 3 to stop', parseStep),
    fail: toggle('The trial has no result'),
    ...studyFlags,
    ...jsonFlag,
  },
  examples: [
    ['stosoo tell 7 -0.31', 'Trial 7 scored -0.31'],
    ['stosoo tell 7 accuracy=0.97 bytes=48000', 'Give each objective and each required metric'],
    ['stosoo tell 7 0.31 checkpoint=runs/7/best.pt', 'Keep a note beside the score'],
    ['stosoo tell 7 --step 3/30 0.45 || break', 'Report an epoch, and leave the loop if told to'],
    ["stosoo tell 7 --fail 'out of memory'", 'Trial 7 failed'],
  ],
  async run(args, [typedId, ...words]) {
    const id = parseId(typedId);
    if (args.step && args.fail) {
      throw new InputError('--step reports a score, and --fail says there is none. Keep one.');
    }
    const study = await reopenStudy(node, storageOf(args), args.name);
    try {
      findTrial(study.snapshot(), id, 'ask');
      const required = requiredMetrics(study.snapshot().definition);
      if (args.step) {
        const { step, ...options } = args.step;
        const stop = await study.report(id, step, parseStepScore(words, required[0]), options);
        const trial = study.snapshot().trial(id);
        if (stop) note(`Trial ${id} has ${endingOf(trial)}, and should not go on.`);
        if (args.json) printJson({ ...trial, stop });
        return stop ? EXIT.nothingLeft : EXIT.done;
      }
      const end = args.fail
        ? { reason: parseReason(words) }
        : { result: parseResult(words, required) };
      const counted = await endTrial(study, id, end);
      if (args.json) printJson({ ...study.snapshot().trial(id), counted });
      return EXIT.done;
    } finally {
      await study.close();
    }
  },
});

/** Resolves to whether it counted. */
async function endTrial(study: SharedStudy, id: number, end: End): Promise<boolean> {
  const inTime = await study.end(id, end).catch((error: unknown) => {
    const trial = study.snapshot().trial(id);
    if (!(error instanceof InputError) || trial.state === 'running') throw error;
    const undo = trial.state === 'complete' ? "'stosoo retract' and then " : '';
    throw new InputError(
      `Trial ${id} has already ${endingOf(trial)}, and a trial has one result. To replace it, use ` +
        `${undo}'stosoo retry'; to add another run of its setting, 'stosoo import'.`,
    );
  });
  const trial = study.snapshot().trial(id);
  if (!inTime) note(`Trial ${id} was handed out again and has ended, so this does not count.`);
  else if (trial.state === 'failed') note(`Trial ${id} failed: ${plain(trial.reason!)}`);
  return inTime && trial.state !== 'stopped';
}

function endingOf({ state, score, metrics, curve }: StudyTrial): string {
  if (state === 'failed') return state;
  if (state === 'stopped') return `been stopped at step ${curve!.at(-1)!.step}`;
  if (state !== 'complete') return `been ${state}`;
  const named = Object.entries(metrics ?? {}).map(([name, value]) => `${plain(name)}=${value}`);
  return `been told ${named.length > 1 ? named.join(' ') : score}`;
}
