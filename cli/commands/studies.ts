import { existsSync } from 'node:fs';
import { node } from '../../src/platform/node.js';
import { storageLabel } from '../../src/study/storage/passwords.js';
import { formatDuration, formatNumber, spentText } from '../../src/report/format.js';
import type { StudySnapshot } from '../../src/study/snapshot.js';
import { listStudies } from '../../src/study/stored.js';
import { endedTrials } from '../../src/terminal/spending.js';
import { defineCommand } from '../command.js';
import { note, print, printJson } from '../output/streams.js';
import { formatTable } from '../output/table.js';
import { jsonFlag, storageFlag, storageOf } from '../study-flags.js';
import { describeGoal, overviewOf } from '../summary/overview.js';

const HEADER = ['name', 'trials', 'unfinished', 'failed', 'goal', 'best', 'changed'];

export default defineCommand({
  usage: 'studies',
  describe: 'List the studies of a storage',
  flags: { ...storageFlag, ...jsonFlag },
  examples: [
    ['stosoo studies', 'List the studies in stosoo.db'],
    ['stosoo studies --storage postgres://db.internal/tuning', 'List those that machines share'],
  ],
  async run(args) {
    const storage = storageOf(args);
    // A folder where nothing was tuned yet is no mistake, as a misspelt --storage would be.
    const isUnused = storage === 'stosoo.db' && !existsSync(storage);
    const studies = isUnused ? [] : await listStudies(node, storage);
    if (args.json) printJson(studies.map(overviewOf));
    else if (studies.length > 0) print(formatTable(studies.map(rowOf), HEADER).join('\n'));
    else note(`There are no studies in ${storageLabel(storage)}. Start one with 'stosoo tune'.`);
  },
});

function rowOf(study: StudySnapshot): string[] {
  const { name, status, best } = overviewOf(study);
  const trials = endedTrials(status) + (status.budget < Infinity ? `/${status.budget}` : '');
  return [
    name,
    [trials, ...spentText(status).slice(1)].join(', '),
    String(status.running),
    String(status.failed),
    describeGoal(study.definition),
    best?.feasible ? formatNumber(best.estimate) : '–',
    `${formatDuration(Math.max(0, Date.now() - study.updatedAt) / 1000)} ago`,
  ];
}
