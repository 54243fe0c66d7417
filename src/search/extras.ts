// What a result holds beside its score. Whatever is wrong with that is left out, and costs nothing else.
import { isRecord } from '../input/checks.js';
import { messageOf, show } from '../input/errors.js';
import { isValue } from '../space/values.js';
import type { Info, Metrics } from './types.js';

/** In characters of JSON, for one trial. */
const MAX_INFO = 10_000;
const MAX_METRICS = 100;

/** The key of what stands in for a field that JSON cannot hold. Its value says what that was. */
const UNFIT = '\0unfit';
const TOO_LARGE = `too large for the ${MAX_INFO.toLocaleString('en')} characters of JSON that a trial keeps`;

class Unfit extends Error {}

export const isMetricName = (name: string) => name !== '' && !(name in Object.prototype);

/** Whether a result is an object of named fields, and not one score. */
export function hasFields(result: unknown): result is Record<string, unknown> {
  if (!isRecord(result) || Symbol.iterator in result) return false;
  return typeof result.then !== 'function' && typeof result.dataSync !== 'function';
}

/** A copy that can cross between processes: numbers as they are, and the rest as JSON. */
export function plainFields(result: Record<string, unknown>): Record<string, unknown> {
  const fields = Object.keys(result).map((name) => {
    try {
      return [
        name,
        typeof result[name] === 'number' ? result[name] : asJson(result[name]),
      ] as const;
    } catch (error) {
      return [
        name,
        {
          [UNFIT]:
            error instanceof Unfit
              ? error.message
              : `not JSON (${messageOf(error).split('\n')[0]})`,
        },
      ] as const;
    }
  });
  return Object.fromEntries(fields);
}

/** What a field was, if `plainFields` could not copy it. */
export function unfitness(field: unknown): string | undefined {
  return isRecord(field) ? (field[UNFIT] as string | undefined) : undefined;
}

function asJson(value: unknown): unknown {
  let size = 0;
  const text = JSON.stringify(value, (_, part: unknown) => {
    // Counting on the way keeps a whole model from being written out only to be refused.
    if ((size += typeof part === 'string' ? part.length : 1) > MAX_INFO) throw new Unfit(TOO_LARGE);
    if (ArrayBuffer.isView(part)) return Array.from((part as Uint8Array).subarray(0, MAX_INFO));
    const kind = Object.prototype.toString.call(part).slice(8, -1);
    if (kind === 'Object' && !hasFields(part)) throw new Unfit(show(part));
    if (/^(Object|Array|String|Number|Boolean|Null|Undefined)$/.test(kind)) return part;
    throw new Unfit(
      typeof part === 'object' && kind !== 'Promise' ? `an instance of ${kind}` : show(part),
    );
  }) as string | undefined;
  const copy = text && (JSON.parse(text) as unknown);
  if (copy === undefined || isValue(copy)) return copy;
  throw new Unfit('nested too deeply');
}

export interface Extras {
  metrics: Metrics;
  info?: Info;
  /** Each field that was left out, and what it was. */
  dropped: [name: string, was: string][];
}

/** Sorts plain fields. `taken` is how many metrics the result has besides them. */
export function sortExtras(fields: [string, unknown][], taken: number): Extras {
  const extras: Extras = { metrics: {}, dropped: [] };
  const rest = new Map<string, unknown>();
  for (const [name, value] of fields) {
    const unfit = unfitness(value);
    if (unfit) extras.dropped.push([name, unfit]);
    else if (typeof value !== 'number') rest.set(name, value);
    else if (!isMetricName(name)) extras.dropped.push([name, 'a name that no metric can have']);
    else if (taken++ >= MAX_METRICS)
      extras.dropped.push([name, `past the first ${MAX_METRICS} metrics`]);
    // JSON holds neither NaN nor -0.
    else if (Number.isFinite(value)) extras.metrics[name] = value + 0;
  }
  let room = MAX_INFO - 1;
  const sizes = [...rest].map(
    ([name, value]) => [name, JSON.stringify({ [name]: value }).length - 1] as const,
  );
  for (const [name, size] of sizes.sort((a, b) => a[1] - b[1])) {
    if (rest.get(name) === undefined) rest.delete(name);
    else if ((room -= size) < 0 && rest.delete(name)) extras.dropped.push([name, TOO_LARGE]);
  }
  return rest.size > 0 ? { ...extras, info: Object.fromEntries(rest) as Info } : extras;
}
