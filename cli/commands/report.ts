import { node } from '../../src/platform/node.js';
import { count } from '../../src/report/format.js';
import { DEFAULT_FILE } from '../../src/report/html.js';
import { saveReport } from '../../src/report/write.js';
import { viewStudy } from '../../src/study/stored.js';
import { plain } from '../../src/terminal/format.js';
import { defineCommand } from '../command.js';
import { text } from '../flag.js';
import { print, printJson } from '../output/streams.js';
import { jsonFlag, storageOf, studyFlags } from '../study-flags.js';

export default defineCommand({
  usage: 'report',
  describe: "Write a study's report as one HTML file",
  flags: { ...studyFlags, out: text(`The file to write (default: ${DEFAULT_FILE})`), ...jsonFlag },
  examples: [
    ['stosoo report', `Report on the only study in stosoo.db, as ${DEFAULT_FILE}`],
    ['stosoo report --name digits --out digits.html', 'Pick the study and the file'],
  ],
  async run(args) {
    const study = await viewStudy(node, storageOf(args), args.name);
    await study.close();
    const file = await saveReport(study, args.out ?? DEFAULT_FILE);
    const { name, machine } = study;
    if (args.json) printJson({ name, file });
    else print(`Wrote ${file} (${plain(name)}, ${count(machine.history.trials.length, 'trial')}).`);
  },
});
