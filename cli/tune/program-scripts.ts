// The files of code that a command runs.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, extname, isAbsolute, join } from 'node:path';

const SCRIPT = /\.(py|ipynb|r|jl|sh|bash|[cm]?[jt]s|lua|rb|pl|m|go|java|scala|cmd|bat|ps1)$/i;
const MAX_BYTES = 1_000_000;
const MAX_NEIGHBOURS = 200;

/** The scripts that a command names, its program if that is in the project, and a `-m` module. */
export function scriptsOf(command: readonly string[], cwd: string): string[] {
  const names = command.flatMap((word, index) => {
    if (index === 0 && /[/\\]/.test(word) && !isAbsolute(word)) return word;
    if (command[index - 1] === '-m') {
      const path = word.replaceAll('.', '/');
      return [`${path}.py`, `${path}/__main__.py`];
    }
    // The words of `sh -c '...'` count too.
    return [word, ...word.split(/\s+/)].filter((part) => SCRIPT.test(part));
  });
  return [...new Set(names)]
    .map((name) => (isAbsolute(name) ? name : join(cwd, name)))
    .filter((path) => sizeOf(path) !== undefined);
}

/** The text of the scripts and of the code beside them, which they may import. */
export function codeAround(scripts: readonly string[]): string {
  const neighbours = scripts.flatMap((script) =>
    readdirSync(dirname(script))
      .filter((name) => extname(name) === extname(script))
      .slice(0, MAX_NEIGHBOURS)
      .map((name) => join(dirname(script), name)),
  );
  return [...new Set([...scripts, ...neighbours])].map(textOf).join('\n');
}

function textOf(path: string): string {
  try {
    return sizeOf(path)! <= MAX_BYTES ? readFileSync(path, 'utf8') : '';
  } catch {
    return '';
  }
}

/** A word of a command may be anything, and need not even be a possible path. */
function sizeOf(path: string): number | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? stats.size : undefined;
  } catch {
    return undefined;
  }
}
