import { InputError, messageOf } from '../../input/errors.js';
import {
  entriesOf,
  FORMAT,
  newerFormat,
  newHolder,
  StorageError,
  type Storage,
} from './storage.js';

const STORE = 'log';

interface Row {
  study: string;
  position: number;
  entry: string;
}

/** Databases and locks are named across a whole site, so ours keep apart from the site's own. */
const ours = (name: string) => `stosoo:${name}`;

const entriesFrom = (name: string, from: number) =>
  IDBKeyRange.bound([name, from], [name, Infinity]);

/** Opens the logs in one of the browser's databases, which a site's tabs and workers can share. */
export async function openIndexedDb(
  name: string,
  label: string,
  create: boolean,
): Promise<Storage> {
  if (!globalThis.navigator?.locks) {
    throw new InputError(
      `${label} needs Web Locks, which a browser offers only to secure pages. ` +
        'Serve the page over https:// or from localhost, or leave storage out.',
    );
  }
  const db = await connect(name, label, create).catch((error: unknown) => {
    throw explain(label, error);
  });
  // Staying open would hold up a tab that deletes or upgrades the database.
  db.onversionchange = () => db.close();
  const holder = newHolder();
  let holding: Promise<() => Promise<void>> | undefined;

  /** Runs `work` in one transaction, and resolves once that is on disk. */
  async function transact<T>(mode: IDBTransactionMode, work: (log: IDBObjectStore) => Promise<T>) {
    try {
      const transaction = db.transaction(STORE, mode, { durability: 'strict' });
      const committed = new Promise((resolve, reject) => {
        transaction.oncomplete = resolve;
        transaction.onabort = () => reject(transaction.error!);
      });
      return (await Promise.all([work(transaction.objectStore(STORE)), committed]))[0];
    } catch (error) {
      throw explain(label, error);
    }
  }

  const read = async (log: IDBObjectStore, study: string, from: number) =>
    entriesOf(label, (await resultOf(log.getAll(entriesFrom(study, from)))) as Row[], from);

  return {
    label,
    holder,
    read: (study, from) => transact('readonly', (log) => read(log, study, from)),
    append: (study, from, decide) =>
      transact('readwrite', async (log) => {
        const unseen = await read(log, study, from);
        const entry = decide(unseen, Date.now());
        if (entry === undefined) return;
        log.add({ study, position: from + unseen.length, entry } satisfies Row);
        // Otherwise the commit waits for this thread, and other tabs with it.
        log.transaction.commit();
      }),
    list: () =>
      transact('readonly', async (log) => {
        const firsts = await resultOf(log.index('position').getAllKeys(0));
        return (firsts as [string, number][]).map(([study]) => study);
      }),
    delete: (study) => transact('readwrite', (log) => resultOf(log.delete(entriesFrom(study, 0)))),
    hold: async () => void (await (holding ??= takeLock(ours(holder)))),
    async gone(holders) {
      const { held = [] } = await navigator.locks.query();
      return holders.filter((other) => !held.some((lock) => lock.name === ours(other)));
    },
    async close() {
      db.close();
      await holding?.then((release) => release());
    },
  };
}

function connect(name: string, label: string, create: boolean): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(ours(name), FORMAT);
    request.onupgradeneeded = () => {
      if (create) {
        request.result
          .createObjectStore(STORE, { keyPath: ['study', 'position'] })
          .createIndex('position', 'position');
      } else {
        reject(new InputError(`There are no studies: ${label} does not exist.`));
        request.transaction!.abort();
      }
    };
    resultOf(request).then(resolve, reject);
  });
}

/** Resolves to the function that lets go. The browser does so itself when the tab or worker ends. */
function takeLock(name: string): Promise<() => Promise<void>> {
  return new Promise((taken, reject) => {
    const released: Promise<unknown> = navigator.locks
      .request(
        name,
        () => new Promise<void>((end) => taken(async () => void (end(), await released))),
      )
      .catch(reject);
  });
}

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error!);
  });
}

function explain(label: string, error: unknown): unknown {
  if (!(error instanceof DOMException)) return error;
  switch (error.name) {
    case 'VersionError':
      return newerFormat(label);
    case 'SecurityError':
      return new InputError(
        `${label} cannot be used: the browser lets this page store nothing. ` +
          'Allow site data for it, or leave storage out.',
      );
    case 'InvalidStateError':
      return new StorageError(`${label} was deleted or upgraded while it was in use.`);
    case 'QuotaExceededError':
      return new StorageError(
        `${label} could not be written: this site has used up its storage quota. Earlier results ` +
          "are safe. Free some disk space or some of the site's other data, then run again to resume.",
        { cause: error },
      );
    default:
      return new StorageError(
        `${label} cannot be used (${messageOf(error)}). Earlier results are safe. ` +
          'Reload the page to resume.',
        { cause: error },
      );
  }
}
