// Metrics in data that has been parsed.
import { isRecord } from '../../../src/input/checks.js';
import { type Quantity, readQuantity } from './quantity.js';

const MAX_NESTING = 8;
const MISSING = { value: NaN, unit: '' };

/** The values at each dotted path, as in `val.loss`. A list gives several, in its order. */
export function metricsInData(data: unknown): Map<string, Quantity[]> {
  const found = new Map<string, Quantity[]>();
  const visit = (value: unknown, path: string[], depth: number): void => {
    if (depth > MAX_NESTING) return;
    if (Array.isArray(value)) {
      for (const item of value) visit(item, path, depth + 1);
    } else if (isRecord(value)) {
      for (const [key, item] of Object.entries(value)) visit(item, [...path, key], depth + 1);
    } else {
      const quantity =
        typeof value === 'number' ? { value, unit: '' } : readQuantity(String(value));
      const earlier = found.get(path.join('.'));
      if (earlier) earlier.push(quantity ?? MISSING);
      else if (quantity) found.set(path.join('.'), [quantity]);
    }
  };
  visit(data, [], 0);
  return found;
}

export function metricsInJson(line: string): Map<string, Quantity[]> | undefined {
  if (!/^\s*\{\s*"/.test(line)) return undefined;
  try {
    return metricsInData(JSON.parse(line));
  } catch {
    // Python writes NaN into its JSON. Such a line is read as text.
    return undefined;
  }
}
