import { checkKeys } from '../input/checks.js';
import type { AnySpace, Params } from '../space/types.js';
import type { Constraint } from './allowed.js';
import { listOf } from './arguments.js';
import { defineSearch, SEARCH_OPTIONS } from './definition.js';
import { lessonsFrom } from './lessons/lesson.js';
import { PlainSearch } from './plain.js';
import type { Search, SearchOptions } from './types.js';

/**
 * Starts a search that lives in memory, for use in your own loop.
 *
 * @example
 * const search = createSearch({
 *   space: { learningRate: float(1e-5, 1, { log: true }) },
 *   direction: 'minimize',
 *   budget: 30,
 * });
 * for (let trial; (trial = search.ask()); ) search.tell(trial, await train(trial.params));
 * console.log(search.best());
 */
export function createSearch<const S extends AnySpace>(
  options: SearchOptions<S>,
): Search<Params<S>> {
  checkKeys('createSearch', options, SEARCH_OPTIONS);
  const constraint = options.constraint as Constraint | undefined;
  const machine = new PlainSearch(defineSearch(options), constraint);
  const teachers = listOf('learnFrom', options.learnFrom).map((trials) => ({ trials }));
  machine.learn(lessonsFrom(machine.definition, teachers));
  machine.warmStart(options);
  return machine as Search as Search<Params<S>>;
}
