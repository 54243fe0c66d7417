// Results go to standard output; progress, warnings and errors go to standard error.
import { plain } from '../../src/terminal/format.js';
import { stderrStyle } from '../../src/terminal/style.js';

// Bound now, so that results still reach standard output after `divertStdout`.
const writeResult = process.stdout.write.bind(process.stdout);

export function print(text = ''): void {
  writeResult(`${text}\n`);
}

/** Indented on a terminal; on one line for a program to read. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, process.stdout.isTTY ? 2 : undefined));
}

export function note(text = ''): void {
  process.stderr.write(`${text}\n`);
}

/** Those given so far. They scroll out of sight in a long run, so its summary repeats them. */
export const warnings = new Set<string>();

export function warn(message: string): void {
  const text = message.split('\n').map(plain).join('\n');
  warnings.add(text);
  note(`${stderrStyle.yellow('Warning:')} ${text}`);
}

/** Sends whatever other code prints to standard error, leaving standard output to `print`. */
export function divertStdout(): void {
  process.stdout.write = (...args: unknown[]) => process.stderr.write(...(args as [string]));
}

/** Resolves when everything printed so far has left the process. */
export async function flush(): Promise<void> {
  await new Promise((resolve) => writeResult('', resolve));
  await new Promise((resolve) => process.stderr.write('', resolve));
}
