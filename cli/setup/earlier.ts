// The flags that name earlier studies.
import { InputError, show } from '../../src/input/errors.js';
import type { StudySetup } from '../../src/study/types.js';
import { parseValue } from './param.js';

const ELSEWHERE = /^(.+?\.(?:db|sqlite3?)|postgres(?:ql)?:\/\/.+?)(?:#([^#]+))?$/is;

/** A study of the same storage, or `old.db#NAME` for one of another. */
export function parseStudy(typed: string) {
  const [, storage, name] = ELSEWHERE.exec(typed) ?? [];
  return storage ? { storage, name } : typed;
}

/** `from`, with the values that `--fill NAME=VALUE` flags give the parameters that it lacks. */
export function withFill(from: StudySetup['from'], flags: readonly string[]): StudySetup['from'] {
  if (flags.length === 0) return from;
  if (from === undefined) {
    throw new InputError(
      "--fill gives an earlier study's trials a value for a new parameter. Name that study with --from.",
    );
  }
  const entries = flags.map((flag) => {
    const [, name, value] = /^([^=]+?)\s*=\s*(.+)$/s.exec(flag) ?? [];
    if (name) return [name, parseValue(value, `--fill ${name}`)] as const;
    throw new InputError(
      `--fill takes a parameter and its value, as in --fill dropout=0, got ${show(flag)}.`,
    );
  });
  const { name, fill } = typeof from === 'string' ? { name: from, fill: {} } : from;
  return { name, fill: { ...fill, ...Object.fromEntries(entries) } };
}
