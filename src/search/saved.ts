// The stored format of a plain search. Every version that was ever released must stay readable.
import { isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { Value } from '../space/types.js';
import { contentOf, copyOf } from '../space/values.js';
import type { Definition, SearchEvent } from './events.js';
import type { SavedSearch } from './types.js';

const FORMAT = 1;

interface Content {
  /** Some JSON stores sort an object's keys, so `space` and `limits`, whose order counts, are lists. */
  definition: Omit<Definition, 'space' | 'limits'> & Record<'space' | 'limits', [string, never][]>;
  events: SearchEvent[];
}

export function saved(definition: Definition, events: SearchEvent[]): SavedSearch {
  const [space, limits] = [definition.space, definition.limits].map(Object.entries);
  const text = JSON.stringify({ definition: { ...definition, space, limits }, events });
  const content = JSON.parse(text) as Content;
  const whole = { format: FORMAT, checksum: checksumOf(content), ...content };
  return { stosoo: 'search', ...whole };
}

export function readSaved(given: unknown): { definition: Definition; events: SearchEvent[] } {
  const whole = typeof given === 'string' ? parse(given) : given;
  if (!isRecord(whole) || whole.stosoo !== 'search') {
    throw new InputError(
      `restoreSearch: expected what search.save() returned, or JSON.stringify of that, got ${show(given)}.`,
    );
  }
  if (Number(whole.format) > FORMAT) {
    throw new InputError(
      `restoreSearch: a newer version of stosoo saved this search (format ${show(whole.format)}; ` +
        `this version reads ${FORMAT}). Upgrade with: npm install stosoo@latest`,
    );
  }
  const content = { definition: whole.definition, events: whole.events } as Content;
  if (whole.format !== FORMAT || whole.checksum !== checksumOf(content)) throw damaged();
  const { definition, events } = copyOf(content);
  const [space, limits] = [definition.space, definition.limits].map((it) => Object.fromEntries(it));
  return { definition: { ...definition, space, limits }, events };
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (text.startsWith('{')) throw damaged();
    return undefined;
  }
}

function damaged(): InputError {
  return new InputError(
    'restoreSearch: the saved search was cut short or changed. Use a copy that is as save() made it.',
  );
}

/** FNV-1a, of 32 bits. */
function checksumOf(content: Content): number {
  const text = contentOf(content as unknown as Value);
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}
