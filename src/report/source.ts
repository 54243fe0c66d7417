import { checkKeys, isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import { SearchMachine } from '../search/machine.js';
import type { Search } from '../search/types.js';
import type { Platform } from '../study/platform.js';
import { resultOrigins } from '../study/snapshot.js';
import { hidePasswords } from '../study/storage/passwords.js';
import { viewStudy } from '../study/stored.js';
import { SharedStudy } from '../study/study.js';
import type { Study, StudyTrial, TuneResult } from '../study/types.js';

/**
 * A search, an open study, what `tune` or `tuneModel` resolved to, or the place of a stored study,
 * whose name may be left out when the storage holds only one.
 */
export type Source =
  | Pick<Search<unknown> | Study<unknown>, 'trials' | 'status'>
  | Pick<TuneResult<unknown>, 'trials' | 'ended'>
  | Place;

interface Place {
  storage: string;
  name?: string;
}

/** What is reported on. */
export interface Subject {
  readonly name?: string;
  readonly machine: SearchMachine;
  /** A study's grows with every change. */
  readonly version?: number;
  trials(): StudyTrial[];
}

/** The source as the place of a stored study, if it is one. */
export function placeOf(owner: string, source: unknown): Place | undefined {
  if (!isRecord(source) || typeof source.storage !== 'string') return undefined;
  checkKeys(owner, source, ['storage', 'name']);
  return { storage: source.storage, name: source.name as string | undefined };
}

export async function subjectOf(
  platform: Platform,
  owner: string,
  source: unknown,
): Promise<Subject> {
  if (source instanceof SearchMachine) return { machine: source, trials: () => source.trials() };
  if (source instanceof SharedStudy) {
    // Catches up with other processes.
    await source.status();
    return source.snapshot();
  }
  const place = placeOf(owner, source);
  if (place) {
    const view = await viewStudy(platform, place.storage, place.name);
    await view.close();
    return view;
  }
  const origin = isRecord(source) && resultOrigins.get(source.trials as object);
  if (origin) return origin;
  const given = typeof source === 'string' ? hidePasswords(source) : source;
  throw new InputError(
    `${owner}: expected a search, a study, what tune() resolved to, or { storage, name }, got ${show(given)}.`,
  );
}
