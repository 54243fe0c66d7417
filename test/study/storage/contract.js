import { expect, onTestFinished, test } from 'vitest';

/** The laws of a storage. `newStorage` resolves to a function that connects to an empty one. */
export function storageContract(newStorage) {
  async function connections(count) {
    const connect = await newStorage();
    const all = await Promise.all(Array.from({ length: count }, connect));
    onTestFinished(() => Promise.all(all.map((storage) => storage.close())));
    return all;
  }
  const add = (storage, name, entry) => storage.append(name, 0, () => entry);

  test('entries are read in order, from any position, by any connection', async () => {
    const [writer, reader] = await connections(2);
    expect(await reader.read('a', 0)).toEqual([]);
    const entries = ['one', `'); DROP TABLE log; -- "ü" 🐧 \\`, 'x'.repeat(1_000_000)];
    for (const entry of entries) await add(writer, 'a', entry);
    expect(await reader.read('a', 0)).toEqual(entries);
    expect(await reader.read('a', 2)).toEqual(entries.slice(2));
    expect(await reader.read('a', 3)).toEqual([]);
  });

  test('appends are decided one at a time, on all that came before', async () => {
    const all = await connections(4);
    const count = async (storage) => {
      for (let i = 0; i < 10; i++) await storage.append('a', 0, (unseen) => `${unseen.length}`);
    };
    await Promise.all(all.map(count));
    expect(await all[0].read('a', 0)).toEqual(Array.from({ length: 40 }, (_, i) => `${i}`));
  });

  test('a decision that throws or adds nothing writes nothing and keeps no lock', async () => {
    const [first, second] = await connections(2);
    const refuse = () => {
      throw new Error('no');
    };
    await expect(first.append('a', 0, refuse)).rejects.toThrow(/^no$/);
    await add(second, 'a', undefined);
    expect(await first.list()).toEqual([]);
    await first.append('a', 0, (_, now) => `${Math.abs(now - Date.now()) < 100_000}`);
    expect(await second.read('a', 0)).toEqual(['true']);
  });

  test('logs are listed and deleted by their exact names', async () => {
    const [storage] = await connections(1);
    for (const name of ['b', "a' OR 1 = 1 --", 'B', '%', '1']) await add(storage, name, name);
    await storage.delete('%');
    await storage.delete('b');
    expect(await storage.list()).toEqual(['1', 'B', "a' OR 1 = 1 --"]);
    expect(await storage.read('b', 0)).toEqual([]);
    expect(await storage.read('B', 0)).toEqual(['B']);
  });

  test('a holder is gone only once it has closed', async () => {
    const [staying, leaving, judge] = await connections(3);
    await Promise.all([staying.hold(), leaving.hold()]);
    const holders = [staying.holder, leaving.holder];
    expect(await judge.gone(holders)).toEqual([]);
    await leaving.close();
    expect(await judge.gone(holders)).toEqual([leaving.holder]);
  });
}
