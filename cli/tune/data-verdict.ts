// What `tune DATA.csv` says of the test rows, after the trials.
import { show } from '../../src/input/errors.js';
import { count, formatNumber } from '../../src/report/format.js';
import { plain } from '../../src/terminal/format.js';
import { style } from '../../src/terminal/style.js';
import type { Dataset } from '../../tuners/table/dataset.js';
import type { Plan } from '../../tuners/table/plan.js';
import { recallName, rewardsBalance, usualMetrics } from '../../tuners/table/scores.js';
import { classCounts, isImbalanced } from '../../tuners/table/target.js';
import type { TestScores } from '../../tuners/table/test-scores.js';
import { formatTable } from '../output/table.js';
import { joinWords } from '../setup/words.js';

const CLASSES_SHOWN = 10;

/** With a lower recall, a class is missed often enough to point out. */
const POOR_RECALL = 0.75;

const AGAINST_UNTUNED = {
  better: 'The tuned network beats the untuned one, beyond chance.',
  unclear: 'Nothing beat the untuned setting, as far as these rows can tell.',
  worse: 'The untuned network is better, beyond chance. Try a larger --budget.',
};
const AGAINST_LINEAR = {
  better: 'The tuned network beats a linear model, beyond chance.',
  unclear: 'A linear model is as good, as far as these rows can tell.',
  worse: 'A linear model is better, beyond chance, and simpler too.',
};
const NO_GAIN = 'These rows do not show that the network beats the baseline, which uses no input.';

export function describeTest(
  test: TestScores,
  dataset: Dataset,
  plan: Plan,
  { savedTo, clues, front }: { savedTo?: string; clues: string[]; front: boolean },
): string[] {
  const names = [...new Set([...usualMetrics(dataset.target), test.metric])];
  const guess = plan.output.task === 'regression' ? 'the mean' : 'the commonest class';
  const models = [
    [front ? 'tuned (first on the front)' : 'tuned', test.tuned],
    ['untuned', test.untuned],
    ['linear model', test.linear],
    [`baseline (always ${guess})`, test.baseline],
  ] as const;
  const cells = models.map(([label, scores]) => [
    label,
    ...names.map((name) => showScore(name, scores[name])),
  ]);
  const indent = (lines: string[]) => lines.map((line) => line && `  ${line}`);
  return [
    '',
    style.bold(`Test scores, on ${count(test.rows, 'row')} that the tuning never saw`),
    ...indent(formatTable(cells, ['', ...names.map(plain)])),
    ...indent(describeRecalls(test, dataset, plan)),
    '',
    style.bold(plain(`By ${test.metric}, over ${test.runs} trainings of each network`)),
    ...indent([
      AGAINST_UNTUNED[test.verdict],
      AGAINST_LINEAR[test.linearVerdict],
      ...(test.baselineVerdict === 'better' ? [] : [NO_GAIN]),
      ...clues.map(plain),
    ]),
    '',
    savedTo
      ? plain(
          `Saved the model in ${savedTo}, trained on all ${count(dataset.rows.length, 'row')}. ` +
            `Use it with: stosoo predict ${joinWords([savedTo])} NEW.csv`,
        )
      : 'To keep the model, run the same command with --save FOLDER. No trial is repeated.',
  ];
}

/** The share of each class that is found, from the worst on, where accuracy could hide it. */
function describeRecalls(test: TestScores, { target }: Dataset, plan: Plan): string[] {
  const isTuned = rewardsBalance(test.metric);
  if (target.kind !== 'category' || !(isImbalanced(target) || isTuned)) return [];
  const counts = classCounts(target, plan.test);
  const classes = target.labels
    .map((label, code) => ({ label, rows: counts[code], name: recallName(label) }))
    .filter(({ rows }) => rows > 0)
    .sort((a, b) => test.tuned[a.name] - test.tuned[b.name]);
  const cells = classes
    .slice(0, CLASSES_SHOWN)
    .map(({ label, rows, name }) => [
      plain(label),
      rows.toLocaleString('en'),
      ...[test.tuned, test.untuned, test.linear].map((scores) => showScore(name, scores[name])),
    ]);
  const lines = ['', ...formatTable(cells, ['recall of', 'rows', 'tuned', 'untuned', 'linear'])];
  const hidden = classes.length - cells.length;
  if (hidden > 0) lines.push(`and ${hidden} more, which --json lists`);
  const [{ label, name, rows }] = classes;
  if (isTuned || test.tuned[name] >= POOR_RECALL || rows === Math.max(...counts)) return lines;
  return [
    ...lines,
    plain(`The tuned network misses ${showScore(name, 1 - test.tuned[name])} of ${show(label)}. `) +
      'To weigh the classes alike, add --maximize balanced_accuracy and a new --name.',
  ];
}

function showScore(name: string, value: number): string {
  if (!Number.isFinite(value)) return '–';
  if (name === 'accuracy' || rewardsBalance(name)) return `${(100 * value).toFixed(1)}%`;
  return name === 'rmse' || name === 'mae'
    ? formatNumber(value)
    : value.toFixed(4).replace(/^-(?=0\.0+$)/, '');
}
