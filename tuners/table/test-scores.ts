// Scores the tuned network and its rivals on the rows that the tuning never saw.
import type { Metrics } from '../../src/search/types.js';
import type { AnyParams } from '../../src/space/types.js';
import type { Dataset } from './dataset.js';
import { linearOutputs } from './linear.js';
import { isUntuned, UNTUNED } from './network.js';
import type { Plan } from './plan.js';
import { encodeTargets, mean, score, trivialOutputs } from './scores.js';
import type { Training } from './training.js';
import { compare, RUNS, type Runs, type Verdict } from './verdict.js';

export interface TestScores {
  rows: number;
  /** The networks' scores are means of this many trainings. */
  runs: number;
  tuned: Metrics;
  untuned: Metrics;
  linear: Metrics;
  /** Of always predicting the commonest class, or the mean. */
  baseline: Metrics;
  /** What the verdicts go by. */
  metric: string;
  /** The tuned network beside the untuned one, and beside the other two. */
  verdict: Verdict;
  linearVerdict: Verdict;
  baselineVerdict: Verdict;
}

/** Also gives the number of epochs that served the tuned network best. */
export async function testSetting(
  { dataset, plan, training }: { dataset: Dataset; plan: Plan; training: Training },
  params: AnyParams,
  { metric, signal }: { metric: string; signal?: AbortSignal },
): Promise<{ test: TestScores; epochs: number }> {
  // The trial that won was probably a lucky one, so the networks are trained from fresh seeds.
  const train = async (setting: AnyParams, firstSeed: number) => {
    const runs = [];
    for (let run = 0; run < RUNS; run++)
      runs.push(await training.forTest(setting, firstSeed + run));
    return { outputs: runs.map((run) => run.outputs), epochs: mean(runs.map((run) => run.epoch)) };
  };
  const { outputs: tuned, epochs } = await train(params, 0);
  const untuned = isUntuned(params) ? tuned : (await train(UNTUNED, RUNS)).outputs;
  // Equal classes are what suits balanced accuracy, in a model that cannot learn its rows by heart.
  const balance = metric === 'balanced_accuracy' ? 1 : Number(params.balance ?? 0);
  const linear = [await linearOutputs(dataset, plan, { balance, signal })];

  const { output, blocks } = plan;
  const targetsOf = (rows: number[]) => encodeTargets(output, dataset.target.values, rows);
  const baseline = [trivialOutputs(output, targetsOf(plan.train), plan.test.length)];
  const actual = targetsOf(plan.test);
  const scoresOf = (runs: Runs): Metrics => {
    const all = runs.map((run) => score(output, run, actual));
    const names = Object.keys(all[0]);
    return Object.fromEntries(names.map((name) => [name, mean(all.map((one) => one[name]))]));
  };
  const against = (rival: Runs) => compare({ output, actual, blocks }, metric, tuned, rival);
  const test = {
    rows: plan.test.length,
    runs: RUNS,
    tuned: scoresOf(tuned),
    untuned: scoresOf(untuned),
    linear: scoresOf(linear),
    baseline: scoresOf(baseline),
    metric,
    verdict: against(untuned),
    linearVerdict: against(linear),
    baselineVerdict: against(baseline),
  };
  return { test, epochs: Math.round(epochs) };
}
