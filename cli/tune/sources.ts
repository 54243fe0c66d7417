// What a study's scores come from. A change is no error, since only the user knows if it matters.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { listed } from '../../src/report/format.js';
import { nextName } from '../../src/study/differences.js';
import type { SharedStudy } from '../../src/study/study.js';
import { warn } from '../output/streams.js';
import { joinWords } from '../setup/words.js';
import { nameOfFile } from './study-name.js';

export interface Sources {
  command?: readonly string[];
  /** The scripts, and the other files whose content decides the scores. */
  files: readonly string[];
}

const COMMAND = 'the command';

export class SourceWatch {
  /** By label, for the study to store. */
  readonly digests: Record<string, string> = {};
  /** The path of each file that has no warning yet, by label. */
  readonly #files = new Map<string, string>();

  constructor({ command, files }: Sources, storage: string) {
    // The words themselves are not stored, as they may hold a secret.
    if (command) this.digests[COMMAND] = digestOf(joinWords(command));
    for (const file of files) this.#files.set(nameOfFile(file, storage), file);
    for (const [label, file] of this.#files) this.digests[label] = digestOfFile(file);
  }

  /** Warns of what differs from when the study's scores were got, if more are to join them. */
  compare(study: SharedStudy): void {
    const { ended, running } = study.snapshot().machine.status();
    if (ended && running === 0) return;
    const { changed } = study.arrival;
    const files = changed.flatMap(({ name }) => this.#files.get(name) ?? []);
    const changes = [
      ...(changed.some(({ name }) => name === COMMAND) ? ['another command'] : []),
      ...(files.length > 0 ? [`another version of ${listed(files.map(shown))}`] : []),
    ];
    if (changes.length === 0) return;
    warn(`The study holds scores from ${listed(changes)}. ${wayOut(study.name)}`);
  }

  /** Warns of the files that were edited since this run began. */
  recheck(studyName: string): void {
    for (const [label, file] of this.#files) {
      if (digestOfFile(file) === this.digests[label]) continue;
      this.#files.delete(label);
      warn(`${shown(file)} was edited during the run. ${wayOut(studyName)}`);
    }
  }
}

const shown = (file: string) => relative('.', file);

function wayOut(name: string): string {
  const flags = joinWords(['--name', nextName(name), '--learn-from', name]);
  return `If the change affects the scores, keep the new ones apart with ${flags}`;
}

function digestOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('base64url').slice(0, 16);
}

function digestOfFile(file: string): string {
  try {
    return digestOf(readFileSync(file));
  } catch {
    return 'unreadable';
  }
}
