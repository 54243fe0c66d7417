import { suggest } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { SearchStatus } from '../search/types.js';
import { Log } from './log.js';
import type { Platform } from './platform.js';
import { snapshotOf, type StudySnapshot } from './snapshot.js';
import type { Hooks } from './state.js';
import type { Storage } from './storage/storage.js';

/** Follows a stored study, and never writes to it. */
export interface StudyView extends StudySnapshot {
  /** Reads what is new, and resolves to whether anything was. Rejects if the study was deleted. */
  refresh(): Promise<boolean>;
  close(): Promise<void>;
}

/** A storage's study, as `listStudies` gives it. */
export interface StudySummary extends StudySnapshot {
  readonly status: SearchStatus;
}

/** Opens a study to look at. The name may be left out when the storage holds only one. */
export async function viewStudy(
  platform: Platform,
  address: string,
  name?: string,
): Promise<StudyView> {
  const log = await readStudy(platform, address, name);
  const view = {
    ...snapshotOf(log),
    refresh: () =>
      log.inTurn(async () => {
        // For a moment, a study that is being started afresh has no definition.
        const changed = (await log.refresh()) && log.state.header !== undefined;
        if (changed) Object.assign(view, snapshotOf(log));
        return changed;
      }),
    close: () => log.close(),
  };
  return view;
}

/** Every study of a storage, by name. */
export function listStudies(platform: Platform, address: string): Promise<StudySummary[]> {
  return withStorage(platform, address, async (storage) => {
    const studies = [];
    for (const name of await storage.list()) {
      const log = new Log(storage, name);
      await log.refresh();
      if (!log.state.header) continue;
      studies.push({ ...snapshotOf(log), status: log.state.machine.status() });
    }
    return studies;
  });
}

/** Deletes a study, even a damaged one, and resolves to its name. */
export function deleteStudy(platform: Platform, address: string, name?: string): Promise<string> {
  return withStorage(platform, address, async (storage) => {
    const found = await findName(storage, name);
    await storage.delete(found);
    return found;
  });
}

/** Connects to a storage and reads a study that must exist there. */
export async function readStudy(
  platform: Platform,
  address: string,
  name: string | undefined,
  hooks?: Hooks,
): Promise<Log> {
  const storage = await platform.openStorage(address, { create: false });
  try {
    return await readLog(storage, name, hooks);
  } catch (error) {
    await storage.close();
    throw error;
  }
}

export async function readLog(
  storage: Storage,
  name: string | undefined,
  hooks?: Hooks,
): Promise<Log> {
  const log = new Log(storage, await findName(storage, name), hooks);
  await log.refresh();
  if (log.state.header) return log;
  throw new InputError(`The study ${show(log.name)} is empty. Run it again to fill it.`);
}

async function findName(storage: Storage, name: string | undefined): Promise<string> {
  const names = await storage.list();
  if (names.length === 0) throw new InputError(`There are no studies in ${storage.label}.`);
  if (name === undefined && names.length > 1) {
    throw new InputError(
      `${storage.label} holds ${names.length} studies, so pick one with --name: ${names.join(', ')}.`,
    );
  }
  if (name === undefined || names.includes(name)) return name ?? names[0];
  throw new InputError(
    `${storage.label} has no study ${show(name)}. ${suggest(String(name), names)}`,
  );
}

async function withStorage<T>(
  platform: Platform,
  address: string,
  work: (storage: Storage) => Promise<T>,
): Promise<T> {
  const storage = await platform.openStorage(address, { create: false });
  try {
    return await work(storage);
  } finally {
    await storage.close();
  }
}
