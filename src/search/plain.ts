import type { Constraint } from './allowed.js';
import type { Definition, SearchEvent } from './events.js';
import { SearchMachine } from './machine.js';
import { saved } from './saved.js';
import type { SavedSearch, Search } from './types.js';
import { printWarning } from './warnings.js';

/** A search outside any study, which keeps its own events. */
export class PlainSearch extends SearchMachine implements Search {
  private readonly events: SearchEvent[] = [];

  constructor(definition: Definition, constraint?: Constraint) {
    super(definition, { constraint, onWarning: printWarning });
  }

  override apply(event: SearchEvent): void {
    super.apply(event);
    this.events.push(event);
  }

  save(): SavedSearch {
    return saved(this.definition, this.events);
  }
}
