// Without --name, a study is named after what it tunes: the same call finds it again, and a
// different thing tuned in the same folder gets a study of its own.
import { createHash } from 'node:crypto';
import { basename, dirname, relative, resolve, sep } from 'node:path';

const MAX_LABEL = 80;

/** A file's path as seen from the storage, or from here when machines share the storage. */
export function nameOfFile(file: string, storage: string): string {
  const home = /^\w+:\/\//.test(storage) ? '.' : dirname(storage);
  const path = relative(resolve(home), resolve(file)).replaceAll(sep, '/');
  const isNear = !path.startsWith('..') && path.length <= MAX_LABEL;
  return isNear ? path : withDigest(basename(resolve(file)), path);
}

/** A name for people, made unique by a digest of whatever else tells this study from others. */
export function withDigest(label: string, identity: unknown): string {
  const digest = createHash('sha256').update(JSON.stringify(identity)).digest('hex');
  return `${label.slice(0, MAX_LABEL)}-${digest.slice(0, 6)}`;
}

/** A program is known by its words, the folder it runs in and the config file, if there is one. */
export function nameOfProgram(
  { command, cwd, file }: { command: readonly string[]; cwd: string; file: string },
  storage: string,
): string {
  const script = command.find((word) => /^[\w./\\:-]+\.[a-z]+$/i.test(word)) ?? command[0];
  const label = basename(file || script).replace(/[^\p{L}\p{N}_.-]/gu, '_');
  const places = [cwd, file].map((path) => path && nameOfFile(path, storage));
  return withDigest(label, [command, places]);
}
