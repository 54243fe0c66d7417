import { crc32 } from 'node:zlib';
import { openMemory } from '../memory.js';
import { SqliteFile } from './file.js';
import { appear, isGone } from './presence.js';
import { damaged, entriesOf, newHolder, type Storage } from '../storage.js';

interface Row {
  position: number;
  bytes: ArrayBuffer;
  checksum: number;
}

// Entries are read as bytes, because libsql aborts the process on text that is not valid UTF-8.
const READ = `SELECT position, CAST(entry AS BLOB) AS bytes, checksum FROM file.log
  WHERE study = ? AND position >= ? ORDER BY position`;

/** Opens the logs in a SQLite file, which the processes of one machine can share. */
export async function openSqlite(label: string, create: boolean): Promise<Storage> {
  const file = new SqliteFile(label);
  if (!(await file.open(create))) return { ...openMemory(), label };
  const holder = newHolder();
  let disappear: (() => void) | undefined;

  function read(name: string, from: number): string[] {
    const rows = file.rows<Row>(READ, name, from).map(({ position, bytes, checksum }) => {
      const entry = Buffer.from(bytes ?? []);
      if (crc32(entry) !== checksum) throw damaged(label, `entry ${position} fails its checksum`);
      return { position, entry: entry.toString() };
    });
    return entriesOf(label, rows, from);
  }

  return {
    label,
    holder,
    read: (name, from) => file.patiently(() => read(name, from)),
    append: (name, from, decide) =>
      file.transaction(() => {
        const unseen = read(name, from);
        const entry = decide(unseen, Date.now());
        if (entry === undefined) return;
        const position = from + unseen.length;
        file.run('INSERT INTO file.log VALUES (?, ?, ?, ?)', name, position, entry, crc32(entry));
      }),
    list: () =>
      file.patiently(() =>
        file
          .rows<{ name: ArrayBuffer }>(
            'SELECT CAST(study AS BLOB) AS name FROM file.log WHERE position = 0',
          )
          .map(({ name }) => Buffer.from(name).toString())
          .sort(),
      ),
    delete: (name) =>
      file.transaction(() => file.run('DELETE FROM file.log WHERE study = ?', name)),
    hold: () => file.patiently(() => void (disappear ??= appear(file.path, holder))),
    gone: (holders) => file.patiently(() => holders.filter((other) => isGone(file.path, other))),
    close() {
      disappear?.();
      disappear = undefined;
      file.close();
      return Promise.resolve();
    },
  };
}
