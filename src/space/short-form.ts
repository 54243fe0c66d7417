import type { AnyParameter, Value } from './types.js';
import { entriesOf } from './values.js';

/** A parameter as `--param` takes it: `float(1e-7,1,log) when opt=sgd`. */
export function formatParameter(parameter: AnyParameter): string {
  const conditions = Object.entries(parameter.when ?? {}).map(
    ([name, wanted]) => `${name}=${[wanted].flat().map(formatValue).join('|')}`,
  );
  const when = conditions.length > 0 ? ` when ${conditions.join(',')}` : '';
  return `${parameter.type}(${formatInside(parameter)})${when}`;
}

function formatInside(parameter: AnyParameter): string {
  if ('values' in parameter) return formatList(parameter.values);
  if ('of' in parameter) return formatList([parameter.of].flat());
  const { low, high, log, step, zero } = parameter;
  return [
    low,
    high,
    ...[log && 'log', step && `step=${step}`, zero && 'zero'].filter(Boolean),
  ].join();
}

function formatList(values: readonly Value[]): string {
  const isPlain = values.every((value) => typeof value !== 'object' || value === null);
  return isPlain ? values.map(formatValue).join() : formatValue(values);
}

function formatValue(value: Value): string {
  if (typeof value === 'string') {
    if (/^(?!(true|false|null)$)[a-z_][\w./+-]*$/i.test(value)) return value;
    return value.includes('"') ? `'${value}'` : `"${value}"`;
  }
  // Written out, a whole number this large would be read as an id.
  if (typeof value === 'number' && Math.abs(value) >= 1e16) return value.toExponential();
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(formatValue).join()}]`;
  return `{${entriesOf(value)
    .map((entry) => entry.map(formatValue).join(':'))
    .join()}}`;
}
