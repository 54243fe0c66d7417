// 'stosoo' in Node. The types and their documentation here serve a page as well.
import { node } from './platform/node.js';
import { importanceOn } from './report/importance.js';
import type { Source } from './report/source.js';
import type { AnySpace, Params } from './space/types.js';
import { openStudyOn, type OpenOptions } from './study/opening.js';
import { runTuning } from './study/run/tuning.js';
import type { Study, StudyOptions, TuneOptions, TuneResult } from './study/types.js';

export * from './core.js';
export { isWorker } from './platform/node.js';

/**
 * Runs `objective` on trial after trial, and resolves to the best setting. With `storage`, every
 * result is stored as it comes, and the same call resumes or joins the study.
 *
 * An objective that throws fails its trial. When the first few all throw, `tune` rejects with the
 * cause.
 *
 * @example
 * const { best } = await tune({
 *   space: { learningRate: float(1e-5, 1, { log: true }) },
 *   direction: 'minimize',
 *   budget: 40,
 *   objective: ({ learningRate }) => train(learningRate),
 * });
 */
export function tune<const S extends AnySpace>(
  options: TuneOptions<S>,
): Promise<TuneResult<Params<S>>> {
  return runTuning(node, options);
}

/**
 * Creates a study, or opens the one that `storage` holds under `name`. Many processes may have it
 * open at once. A different `budget` or `until` replaces the stored one; leaving `seed` or `algorithm` out
 * keeps the stored ones; any other difference is an error.
 *
 * @example
 * const study = await openStudy({ storage: 'stosoo.db', space, direction: 'minimize', budget: 60 });
 * for (let trial; (trial = await study.ask()); ) await study.tell(trial, await train(trial.params));
 * console.log(await study.best());
 * await study.close();
 */
export function openStudy<const S extends AnySpace>(
  options: StudyOptions<S>,
): Promise<Study<Params<S>>>;
/** Opens a study that exists, with its stored options. A storage's only study needs no `name`. */
export function openStudy(options: { storage: string; name?: string }): Promise<Study>;
export function openStudy(options: Partial<OpenOptions>): Promise<Study> {
  return openStudyOn(node, options);
}

/**
 * Each parameter's share of the score's variation across the space, largest first. The shares add
 * up to 1, or are all 0 while the results show no pattern beyond noise.
 *
 * @param options.metric Another objective, or a metric that has a limit, in place of the score.
 * @example
 * await importance(search); // { learningRate: 0.86, l2: 0.13, batchSize: 0.01 }
 */
export function importance(
  source: Source,
  options?: { metric?: string },
): Promise<Record<string, number>> {
  return importanceOn(node, source, options);
}
