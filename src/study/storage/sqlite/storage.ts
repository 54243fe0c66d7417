import { crc32 } from 'node:zlib';
import { openMemory } from '../memory.js';
import { damaged, entriesOf, FORMAT, newHolder, type Storage } from '../storage.js';
import { SqliteFile } from './file.js';
import { appear, isGone } from './presence.js';

// Entries are read as bytes, because libsql aborts the process on text that is not valid UTF-8.
const READ = `SELECT position, CAST(entry AS BLOB), checksum FROM file.log
  WHERE study = ? AND position >= ? ORDER BY position`;

const NAMES = 'SELECT CAST(study AS BLOB) FROM file.log WHERE position = 0';

/** Opens the logs in a SQLite file, which the processes of one machine can share. */
export async function openSqlite(label: string, create: boolean): Promise<Storage> {
  const file = new SqliteFile(label, create);
  const { db } = file;
  let ready = false;
  try {
    ready = await file.prepare(create);
  } finally {
    if (!ready) db.close();
  }
  if (!ready) return { ...openMemory(), label };
  const holder = newHolder();
  let disappear: (() => void) | undefined;

  function read(name: string, from: number): string[] {
    const rows = db.rows<[number, ArrayBuffer | null, number]>(READ, name, from);
    const checked = rows.map(([position, bytes, checksum]) => {
      const entry = bytes ? Buffer.from(bytes) : Buffer.alloc(0);
      if (crc32(entry) !== checksum) throw damaged(label, `entry ${position} fails its checksum`);
      return { position, entry: entry.toString() };
    });
    return entriesOf(label, checked, from);
  }

  return {
    label,
    holder,
    read: (name, from) => file.read(() => read(name, from)),
    async append(name, from, decide) {
      // An older file keeps its format until there is something to add to it.
      const addsNothing = () => decide(read(name, from), Date.now()) === undefined;
      if (file.format < FORMAT && (await file.read(addsNothing))) return;
      await file.write(() => {
        const unseen = read(name, from);
        const entry = decide(unseen, Date.now());
        if (entry === undefined) return;
        const position = from + unseen.length;
        db.run('INSERT INTO file.log VALUES (?, ?, ?, ?)', name, position, entry, crc32(entry));
      });
    },
    list: () =>
      file.read(() =>
        db
          .rows<[ArrayBuffer]>(NAMES)
          .map(([name]) => Buffer.from(name).toString())
          .sort(),
      ),
    delete: (name) => file.write(() => db.run('DELETE FROM file.log WHERE study = ?', name)),
    hold: () => file.patiently(() => void (disappear ??= appear(db.path, holder))),
    gone: (holders) => file.patiently(() => holders.filter((other) => isGone(db.path, other))),
    close() {
      disappear?.();
      disappear = undefined;
      db.close();
      return Promise.resolve();
    },
  };
}
