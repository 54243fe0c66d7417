import { suggest } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { Definition } from '../search/definition.js';
import type { SearchMachine } from '../search/machine.js';
import type { SearchStatus } from '../search/types.js';
import type { TunerSettings } from './events.js';
import { Journal } from './journal.js';
import { openStorage } from './storage/address.js';
import type { Storage } from './storage/storage.js';
import type { StudyTrial } from './types.js';

/** A study as it was last read. */
export interface StudySnapshot {
  readonly name: string;
  /** Names the storage, without a password. */
  readonly label: string;
  /** As at creation. The present budget is in `machine.status()`. */
  readonly definition: Definition;
  readonly settings: TunerSettings;
  /** For looking only. It may be another object after a refresh. */
  readonly machine: SearchMachine;
  /** Grows with every change. */
  readonly version: number;
  /** In ms since 1970. */
  readonly updatedAt: number;
  trial(id: number): StudyTrial;
  trials(): StudyTrial[];
}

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

/** The study behind each `TuneResult`, by its list of trials, which survives a copy of the result. */
export const resultOrigins = new WeakMap<object, StudySnapshot>();

export function snapshotOf({ name, storage, ledger, length }: Journal): StudySnapshot {
  return {
    name,
    label: storage.label,
    definition: ledger.header!.definition,
    settings: ledger.header!.settings ?? {},
    machine: ledger.machine,
    version: length,
    updatedAt: ledger.updatedAt,
    trial: (id) => ledger.trial(id),
    trials: () => ledger.trials(),
  };
}

/** Opens a study to look at. The name may be left out when the storage holds only one. */
export async function viewStudy(address: string, name?: string): Promise<StudyView> {
  const journal = await readStudy(address, name);
  const view = {
    ...snapshotOf(journal),
    refresh: () =>
      journal.inTurn(async () => {
        // For a moment, a study that is being started afresh has no definition.
        const changed = (await journal.refresh()) && journal.ledger.header !== undefined;
        if (changed) Object.assign(view, snapshotOf(journal));
        return changed;
      }),
    close: () => journal.close(),
  };
  return view;
}

/** Every study of a storage, by name. */
export function listStudies(address: string): Promise<StudySummary[]> {
  return withStorage(address, async (storage) => {
    const studies = [];
    for (const name of await storage.list()) {
      const journal = new Journal(storage, name);
      await journal.refresh();
      if (!journal.ledger.header) continue;
      studies.push({ ...snapshotOf(journal), status: journal.ledger.machine.status() });
    }
    return studies;
  });
}

/** Deletes a study, even a damaged one, and resolves to its name. */
export function deleteStudy(address: string, name?: string): Promise<string> {
  return withStorage(address, async (storage) => {
    const found = await findName(storage, name);
    await storage.delete(found);
    return found;
  });
}

/** Connects to a storage and reads a study that must exist there. */
export async function readStudy(address: string, name: string | undefined): Promise<Journal> {
  const storage = await openStorage(address, { create: false });
  try {
    return await readJournal(storage, name);
  } catch (error) {
    await storage.close();
    throw error;
  }
}

export async function readJournal(storage: Storage, name: string | undefined): Promise<Journal> {
  const journal = new Journal(storage, await findName(storage, name));
  await journal.refresh();
  if (journal.ledger.header) return journal;
  throw new InputError(`The study ${show(journal.name)} is empty. Run it again to fill it.`);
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

async function withStorage<T>(address: string, work: (storage: Storage) => Promise<T>): Promise<T> {
  const storage = await openStorage(address, { create: false });
  try {
    return await work(storage);
  } finally {
    await storage.close();
  }
}
