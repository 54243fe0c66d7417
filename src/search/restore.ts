import { checkFunction, checkKeys } from '../input/checks.js';
import { InputError } from '../input/errors.js';
import type { AnyParams } from '../space/types.js';
import type { Constraint } from './allowed.js';
import { PlainSearch } from './plain.js';
import { readSaved } from './saved.js';
import type { SavedSearch, Search } from './types.js';

/**
 * Brings back a search from its `save()`, or from the JSON text of that. It goes on exactly as the
 * saved one would have.
 *
 * @param options.constraint Code cannot be saved, so a search that had one needs it again.
 * @example
 * localStorage.search = JSON.stringify(search.save());
 * const again = restoreSearch(localStorage.search);
 */
export function restoreSearch<P = AnyParams>(
  saved: SavedSearch | string,
  options: { constraint?: (params: P) => boolean } = {},
): Search<P> {
  checkKeys('restoreSearch', options, ['constraint']);
  const constraint = options.constraint as Constraint | undefined;
  if (constraint !== undefined) checkFunction('constraint', constraint);
  const { definition, events } = readSaved(saved);
  if (definition.constrained !== (constraint !== undefined)) {
    throw new InputError(
      definition.constrained
        ? 'restoreSearch: this search has a constraint, which is code and was not saved. Pass it again: restoreSearch(saved, { constraint }).'
        : 'restoreSearch: this search was made without a constraint, so it cannot take one. Leave it out.',
    );
  }
  const search = new PlainSearch(definition, constraint);
  for (const event of events) search.apply(event);
  for (const { id, state } of search.history.trials) if (state === 'running') search.startOver(id);
  return search as Search as Search<P>;
}
