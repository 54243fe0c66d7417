import { InputError } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import { formatDuration, shorten } from '../../src/report/format.js';
import type { Definition } from '../../src/search/definition.js';
import { requiredMetrics } from '../../src/search/metrics.js';
import { trialsToCsv } from '../../src/study/exchange/write.js';
import type { StudyTrial } from '../../src/study/types.js';
import { viewStudy } from '../../src/study/stored.js';
import { formatValue, plain } from '../../src/terminal/format.js';
import { style } from '../../src/terminal/style.js';
import { defineCommand } from '../command.js';
import { oneOf } from '../flag.js';
import { infoColumns } from '../output/info.js';
import { note, print, printJson } from '../output/streams.js';
import { formatTable } from '../output/table.js';
import { jsonFlag, storageOf, studyFlags } from '../study-flags.js';

const MAX_NOTE = 80;

const PAINT = {
  complete: String,
  running: style.cyan,
  stopped: style.yellow,
  failed: style.red,
  retracted: style.dim,
};

export default defineCommand({
  usage: 'trials',
  describe: "List a study's trials, or export them",
  flags: {
    ...studyFlags,
    format: oneOf('How to print them', ['table', 'json', 'csv']),
    ...jsonFlag,
  },
  examples: [
    ['stosoo trials', 'Show every trial with its setting and its score'],
    ['stosoo trials --format csv > trials.csv', "Export them for a spreadsheet or 'stosoo import'"],
  ],
  async run(args) {
    const format = args.format ?? (args.json ? 'json' : 'table');
    if (args.json && format !== 'json') {
      throw new InputError(`--json and --format ${format} contradict each other. Keep one.`);
    }
    const study = await viewStudy(node, storageOf(args), args.name);
    await study.close();
    const { definition } = study;
    const trials = study.trials();
    if (format === 'json') printJson(trials);
    else if (format === 'csv')
      print(trialsToCsv(trials, Object.keys(definition.space)).slice(0, -1));
    else if (trials.length === 0) note(`The study ${plain(study.name)} has no trials yet.`);
    else print(tableOf(trials, definition).join('\n'));
  },
});

function tableOf(trials: StudyTrial[], definition: Definition): string[] {
  const metrics = requiredMetrics(definition);
  const params = Object.keys(definition.space);
  const info = infoColumns(trials);
  const rows = trials.map((trial) => [
    String(trial.id),
    PAINT[trial.state](trial.state),
    ...metrics.map((name, index) => formatValue(index ? trial.metrics?.[name] : trial.score)),
    ...params.map((name) => formatValue(trial.params[name])),
    trial.endedAt === undefined ? '–' : formatDuration((trial.endedAt - trial.startedAt!) / 1000),
    ...info.map(([, cell]) => cell(trial)),
    noteOn(trial),
  ]);
  const lastHeading = rows.some((row) => row.at(-1)) ? 'note' : '';
  return formatTable(
    rows,
    ['id', 'state', ...metrics, ...params, 'time', ...info.map(([name]) => name), lastHeading].map(
      plain,
    ),
  );
}

function noteOn({ state, reason, curve, origin, replicate, retries, waiting }: StudyTrial): string {
  const last = curve?.at(-1);
  const notes = [
    origin,
    replicate && 'repeat',
    retries && `attempt ${retries + 1}`,
    waiting && 'waiting',
    last && state !== 'complete' && `${formatValue(last.score)} at step ${last.step}`,
    reason && plain(reason.split('\n')[0]),
  ];
  return shorten(notes.filter(Boolean).join(', '), MAX_NOTE);
}
