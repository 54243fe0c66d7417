/** A wrong call or bad input. Nothing has changed, and the message says what to do. */
export class InputError extends Error {
  override name = 'InputError';
}

/** The text of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  if (typeof thrown === 'string') return thrown;
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' && message ? message : show(thrown);
}

/** A value as an error message quotes it: short, and with its type evident. */
export function show(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'string') return `'${shorten(value)}'`;
  if (typeof value !== 'object' || value === null) return String(value);
  if ('then' in value) return 'a promise';
  if ('dataSync' in value) return 'a tensor';
  try {
    return shorten(JSON.stringify(value));
  } catch {
    return 'an object';
  }
}

function shorten(text: string): string {
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}
