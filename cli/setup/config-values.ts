// The kinds of value in a config file. Each reader checks what was written under `key`.
import { dirname, isAbsolute, join } from 'node:path';
import { checkKeys, checkPositive, isRecord } from '../../src/input/checks.js';
import { InputError, show } from '../../src/input/errors.js';
import type { Document, Path } from '../../tuners/command/document.js';
import { parseBudget } from '../budget.js';
import { parseDuration } from '../flag.js';
import { parseStudy } from './earlier.js';
import { splitWords } from './words.js';

export function readCommand(value: unknown, key: string, document: Document): string[] {
  const words = typeof value === 'string' ? splitWords(value) : value;
  if (!Array.isArray(words) || words.length === 0) {
    throw new InputError(`${key} must be a line or a list of words, got ${show(value)}.`);
  }
  return words.map((word: unknown, index) => {
    if (typeof word === 'string') return word;
    // To YAML, an unquoted {lr} is a map with one key and no value.
    const [entry, ...others] = isRecord(word) ? Object.entries(word) : [];
    if (entry?.[1] === null && others.length === 0) return `{${entry[0]}}`;
    return document.at([key, index], () => {
      const typed = document.typed([key, index]);
      if (typed) return typed;
      throw new InputError(`a word of the command must be text, got ${show(word)}. Quote it.`);
    });
  });
}

export function readName(
  value: unknown,
  key: string,
  document: Document,
  path: Path = [key],
): string {
  const text = typeof value === 'number' ? document.typed(path) : value;
  if (typeof text === 'string' && text.trim()) return text.trim();
  throw new InputError(`${key} must be text, got ${show(value)}.`);
}

/** A path in the file starts from the file's folder. */
export function readPath(
  value: unknown,
  key: string,
  document: Document,
  at: Path = [key],
): string {
  const path = readName(value, key, document, at);
  return isAbsolute(path) || path.includes('://') ? path : join(dirname(document.file), path);
}

export function readTexts(value: unknown, key: string): string[] {
  return [value].flat().map((item) => {
    if (typeof item === 'string' && item.trim()) return item.trim();
    throw new InputError(`${key} must be text or a list of texts, got ${show(value)}.`);
  });
}

export function readBoolean(value: unknown, key: string): boolean {
  if (typeof value === 'boolean') return value;
  throw new InputError(`${key} must be true or false, got ${show(value)}.`);
}

export function readBudget(value: unknown, key: string): unknown {
  // A number in quotes has always been refused, as it is for every other key.
  if (typeof value === 'string' && Number.isNaN(Number(value))) return parseBudget(value, key);
  if (!isRecord(value) || value.seconds === undefined) return value;
  return { ...value, seconds: readDuration(value.seconds, `${key}.seconds`) };
}

export function readFrom(value: unknown, key: string, document: Document) {
  if (!isRecord(value)) return readName(value, key, document);
  checkKeys(key, value, ['name', 'fill'], 'key');
  const { name, fill = {} } = value;
  if (isRecord(fill)) return { name: readName(name, `${key}.name`, document, [key, 'name']), fill };
  throw new InputError(
    `${key}.fill must give a value for each new parameter, as in { dropout: 0 }, got ${show(fill)}.`,
  );
}

/** Each is a name, or a name in another storage. */
export function readTeachers(value: unknown, key: string, document: Document) {
  return [value].flat().map((study, index) => {
    const path = Array.isArray(value) ? [key, index] : [key];
    if (!isRecord(study)) {
      const named = parseStudy(readName(study, key, document, path));
      return typeof named === 'string'
        ? named
        : { ...named, storage: readPath(named.storage, key, document) };
    }
    checkKeys(key, study, ['storage', 'name'], 'key');
    return {
      storage: readPath(study.storage, `${key}: storage`, document, [...path, 'storage']),
      ...('name' in study && {
        name: readName(study.name, `${key}: name`, document, [...path, 'name']),
      }),
    };
  });
}

export function readDuration(value: unknown, key: string): number {
  return typeof value === 'string' ? parseDuration(value, key) : checkPositive(key, value);
}
