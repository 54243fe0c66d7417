import { node } from '../../src/platform/node.js';
import { viewStudy } from '../../src/study/stored.js';
import { defineCommand } from '../command.js';
import { EXIT } from '../exit.js';
import { print, printJson } from '../output/streams.js';
import { jsonFlag, storageOf, studyFlags } from '../study-flags.js';
import { findingsOf, jsonOf } from '../summary/findings.js';
import { formatSummary } from '../summary/summary.js';

export default defineCommand({
  usage: 'best',
  describe: "Show a study's best setting, or its best trade-offs",
  flags: { ...studyFlags, ...jsonFlag },
  examples: [
    ['stosoo best', 'Show the result so far, even while the study runs'],
    ['stosoo best --json | jq .best.params', 'Get the setting for a script'],
  ],
  async run(args) {
    const study = await viewStudy(node, storageOf(args), args.name);
    await study.close();
    const findings = findingsOf(study);
    if (args.json) printJson(jsonOf(findings));
    else print(formatSummary(study, findings).join('\n'));
    return findings.front.length > 0 ? EXIT.done : EXIT.failed;
  },
});
