// Results go to standard output; progress, warnings and errors go to standard error.
import { stderrStyle } from './style.js';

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

export function warn(text: string): void {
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
