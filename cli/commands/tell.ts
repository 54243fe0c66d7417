import { InputError, show } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import type { Definition } from '../../src/search/definition.js';
import { requiredMetrics } from '../../src/search/metrics.js';
import { reopenStudy } from '../../src/study/opening.js';
import type { End } from '../../src/study/study.js';
import type { StudySnapshot } from '../../src/study/snapshot.js';
import { defineCommand } from '../command.js';
import { toggle } from '../flag.js';
import { plain } from '../output/format.js';
import { note, printJson } from '../output/streams.js';
import { jsonFlag, storageOf, studyFlags } from '../study-flags.js';

const SCORE = /^[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?|nan)$/i;

export default defineCommand({
  usage: 'tell <id> [result..]',
  describe: "Record a trial's score, or that it failed",
  operands: {
    id: 'The id that ask printed',
    result: 'The score, and any metrics as NAME=VALUE; with --fail, the reason',
  },
  flags: { fail: toggle('The trial has no result'), ...studyFlags, ...jsonFlag },
  examples: [
    ['stosoo tell 7 -0.31', 'Trial 7 scored -0.31'],
    ['stosoo tell 7 accuracy=0.97 bytes=48000', 'Give each objective and each required metric'],
    ["stosoo tell 7 --fail 'out of memory'", 'Trial 7 failed'],
  ],
  async run(args, [typedId, ...words]) {
    if (!/^\d+$/.test(typedId)) {
      throw new InputError(
        `A trial's id is the whole number that ask printed, got ${show(typedId)}.`,
      );
    }
    const id = Number(typedId);
    const study = await reopenStudy(node, storageOf(args), args.name);
    try {
      const end = args.fail ? failure(words) : result(words, study.snapshot().definition);
      const counted = await study.end(id, end).catch((error: unknown) => {
        throw (error instanceof InputError && whyRefused(study.snapshot(), id)) || error;
      });
      const trial = study.snapshot().trial(id);
      if (!counted) note(`Trial ${id} was handed out again and has ended, so this does not count.`);
      else if (trial.reason) note(`Trial ${id} failed: ${plain(trial.reason)}`);
      if (args.json) printJson({ ...trial, counted });
    } finally {
      await study.close();
    }
  },
});

/** The search's own refusals speak of its methods, which mean nothing in a shell. */
function whyRefused(study: StudySnapshot, id: number): InputError | undefined {
  const trials = study.trials();
  if (id < 1 || id > trials.length) {
    const known = trials.length > 0 ? `Ids run from 1 to ${trials.length}.` : 'It has none yet.';
    return new InputError(
      `The study ${show(study.name)} has no trial ${id}. ${known} Give the id that 'stosoo ask' printed.`,
    );
  }
  const { state, score, metrics } = trials[id - 1];
  if (state === 'running') return undefined;
  const named = Object.entries(metrics ?? {}).map(([name, value]) => `${plain(name)}=${value}`);
  const ending =
    state === 'complete' ? `been told ${named.length > 1 ? named.join(' ') : score}` : state;
  return new InputError(
    `Trial ${id} has already ${ending}, and a trial has one result. ` +
      "To add another run of its setting, use 'stosoo import'.",
  );
}

function failure(words: string[]): End {
  if (words.length === 1 && SCORE.test(words[0]) && Number.isFinite(Number(words[0]))) {
    throw new InputError(`Give a score or --fail, not both; got ${words[0]} and --fail.`);
  }
  return { reason: words.join(' ') || undefined };
}

/** A bare number is the first objective's. */
function result(words: string[], definition: Definition): End {
  if (words.length === 0) throw new InputError('Give the score after the id, or --fail.');
  const required = requiredMetrics(definition);
  const metrics = new Map<string, number>();
  for (const word of words) {
    const [, name = required[0], typed] = /^(?:(.+)=)?(.*)$/s.exec(word)!;
    if (!SCORE.test(typed)) {
      throw new InputError(`${name} must be a number such as 0.31 or -2e-5, got ${show(typed)}.`);
    }
    if (metrics.has(name)) {
      throw new InputError(`${name} is given twice. Name the other metrics, as in bytes=48000.`);
    }
    metrics.set(name, Number(typed.replace(/inf.*/i, 'Infinity')));
  }
  const missing = required.filter((name) => !metrics.has(name));
  if (missing.length > 0 && [...metrics.values()].every(Number.isFinite)) {
    const form = required.map((name) => `${name}=VALUE`).join(' ');
    throw new InputError(`The result lacks ${missing.join(' and ')}. Give: ${form}`);
  }
  return { result: Object.fromEntries(metrics) };
}
