import { checkOneOf } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import type { AnyParams } from '../../src/space/types.js';
import type { OpenOptions } from '../../src/study/opening.js';
import { BadSetting } from '../../src/study/run/errors.js';
import type { Tuner } from '../../src/study/run/tuning.js';
import type { RunSetup, TuneResult } from '../../src/study/types.js';
import { COSTS } from '../tfjs/costs.js';
import { chooseBackend, runModelTuning } from '../tfjs/node.js';
import { type Dataset, settingsOf } from './dataset.js';
import { BALANCE, checkRanges, firstTrials, SPACE } from './network.js';
import type { Plan } from './plan.js';
import { fitInput } from './preprocessing.js';
import { checkSaveFolder, saveTableModel } from './saved.js';
import { metricsOf, recallName, rewardsBalance, usualMetrics } from './scores.js';
import { classCounts } from './target.js';
import { type TestScores, testSetting } from './test-scores.js';
import { Training } from './training.js';

export type TableOptions = OpenOptions & RunSetup & { saveTo?: string };

export interface TableResult extends TuneResult {
  /** Undefined when no trial has a score, or the run was interrupted. */
  test?: TestScores;
  /** Why the best setting could not be trained again, for the test or to be saved. */
  failure?: string;
}

/** With fewer epochs, a trial may be stopped after the first: each is long enough to judge by. */
const FEW_EPOCHS = 15;

/** Tunes a network on a table, then scores it on the test rows and saves it. */
export class TableTuner {
  constructor(
    private readonly dataset: Dataset,
    private readonly plan: Plan,
  ) {}

  /** The options that flags may override. */
  get defaults() {
    const [[metric, direction]] = Object.entries(metricsOf(this.plan.output));
    return { space: SPACE, objectives: { [metric]: direction } };
  }

  async run({ saveTo, ...options }: TableOptions, hooks: Tuner = {}): Promise<TableResult> {
    const { dataset, plan } = this;
    checkRanges(options.space, plan.output);
    const named = this.checkGoal(options);
    if (saveTo) checkSaveFolder(saveTo);
    if (named.some(rewardsBalance))
      options.space = { ...options.space, balance: options.space.balance ?? BALANCE };
    const {
      objectives,
      signal,
      earlyStopping = Object.keys(objectives ?? {}).length === 1,
    } = options;
    if (earlyStopping === true && plan.epochs < FEW_EPOCHS) options.earlyStopping = { grace: 1 };

    await chooseBackend();
    const measured = [...new Set([...usualMetrics(dataset.target), ...named])];
    const training = new Training(dataset, plan, { objectives, measured, signal });
    try {
      const result = await runModelTuning(
        { ...options, ...training.setup, tryFirst: firstTrials(options.space) },
        { ...hooks, settings: settingsOf(dataset), withoutModel: true },
      );
      const metric = named.find((name) => objectives?.[name]) ?? measured[0];
      return await this.finish(result, training, metric, { ...options, saveTo });
    } finally {
      training.dispose();
    }
  }

  /** Tests and saves the recommended setting or, among several objectives, the front's first. */
  private async finish(
    result: TuneResult,
    training: Training,
    metric: string,
    { saveTo, signal, limits = {} }: TableOptions,
  ): Promise<TableResult> {
    const { dataset, plan } = this;
    const params: AnyParams | undefined = (result.best ?? result.front.at(0))?.params;
    if (!params || result.ended.reason === 'aborted') return result;
    try {
      const { test, epochs } = await testSetting({ dataset, plan, training }, params, {
        metric,
        signal,
      });
      if (saveTo) {
        // More rows may bring more categories, and with them a network that breaks a limit.
        const inputs = Object.keys(limits).some((name) => name in COSTS)
          ? plan.inputs
          : dataset.features.map((column) => fitInput(column, dataset.rows));
        const model = await training.onAllRows(params, inputs, epochs);
        const preprocessing = { inputs, output: plan.output, ...dataset.reading };
        await saveTableModel(saveTo, model, preprocessing).finally(() => model.dispose());
      }
      return { ...result, test };
    } catch (error) {
      if (error instanceof BadSetting) return { ...result, failure: error.message };
      if (!signal?.aborted) throw error;
      return { ...result, ended: { reason: 'aborted', message: 'Stopped before the test.' } };
    }
  }

  /** Returns the metrics that the goal names, other than costs. */
  private checkGoal({ objectives = {}, limits }: TableOptions): string[] {
    const { output } = this.plan;
    const own = metricsOf(output);
    const known = [...Object.keys(own), ...Object.keys(COSTS)];
    const named = Object.keys({ ...objectives, ...limits });
    for (const name of named) {
      checkOneOf(`The metric of a ${output.task}`, name, known);
      if (name in objectives && name in own && objectives[name] !== own[name]) {
        throw new InputError(
          `--${objectives[name]} ${name} would pick the worst network. Use --${own[name]}.`,
        );
      }
      this.checkMeasurable(name);
    }
    return named.filter((name) => name in own);
  }

  /** Refuses a metric that needs a class which the validation rows, or some fold, would lack. */
  private checkMeasurable(name: string): void {
    const { target } = this.dataset;
    const { train, validation, folds } = this.plan;
    if (target.kind !== 'category') return;
    const counts = classCounts(target, folds ? train : validation);
    const scarce = target.labels.filter((_, code) => counts[code] < (folds ?? 1));
    const isAlone = name === 'auc' && target.labels.length - scarce.length < 2;
    const label = scarce.find((one) => isAlone || recallName(one) === name);
    if (label === undefined) return;
    throw new InputError(
      `${name} cannot be measured: too few rows of the class ${show(label)} are left to validate ` +
        'on. Add rows of it, or tune another metric.',
    );
  }
}
