const add = (storage, name, entry) => storage.append(name, 0, () => entry);

/**
 * The laws of a storage, free of the test runner so that a browser can run them too. Each is given
 * `connections(count)`, to one empty storage, and an `expect` that need only have `toEqual`.
 */
export const LAWS = {
  async 'entries are read in order, from any position, by any connection'(connections, expect) {
    const [writer, reader] = await connections(2);
    expect(await reader.read('a', 0)).toEqual([]);
    const entries = ['one', `'); DROP TABLE log; -- "ü" 🐧 \\`, 'x'.repeat(1_000_000)];
    for (const entry of entries) await add(writer, 'a', entry);
    expect(await reader.read('a', 0)).toEqual(entries);
    expect(await reader.read('a', 2)).toEqual(entries.slice(2));
    expect(await reader.read('a', 3)).toEqual([]);
  },

  async 'appends are decided one at a time, on all that came before'(connections, expect) {
    const all = await connections(4);
    const count = async (storage) => {
      for (let i = 0; i < 10; i++) await storage.append('a', 0, (unseen) => `${unseen.length}`);
    };
    await Promise.all(all.map(count));
    expect(await all[0].read('a', 0)).toEqual(Array.from({ length: 40 }, (_, i) => `${i}`));
  },

  async 'a decision that throws or adds nothing writes nothing and keeps no lock'(
    connections,
    expect,
  ) {
    const [first, second] = await connections(2);
    const refuse = () => {
      throw new Error('no');
    };
    expect(await first.append('a', 0, refuse).catch(({ message }) => message)).toEqual('no');
    await add(second, 'a', undefined);
    expect(await first.list()).toEqual([]);
    await first.append('a', 0, (_, now) => `${Math.abs(now - Date.now()) < 100_000}`);
    expect(await second.read('a', 0)).toEqual(['true']);
  },

  async 'logs are listed and deleted by their exact names'(connections, expect) {
    const [storage] = await connections(1);
    for (const name of ['b', "a' OR 1 = 1 --", 'B', '%', '1']) await add(storage, name, name);
    await storage.delete('%');
    await storage.delete('b');
    expect(await storage.list()).toEqual(['1', 'B', "a' OR 1 = 1 --"]);
    expect(await storage.read('b', 0)).toEqual([]);
    expect(await storage.read('B', 0)).toEqual(['B']);
  },

  async 'a holder is gone only once it has closed'(connections, expect) {
    const [staying, leaving, judge] = await connections(3);
    await Promise.all([staying.hold(), leaving.hold()]);
    const holders = [staying.holder, leaving.holder];
    expect(await judge.gone(holders)).toEqual([]);
    await leaving.close();
    expect(await judge.gone(holders)).toEqual([leaving.holder]);
  },
};
