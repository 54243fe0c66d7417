import { expect, test } from 'vitest';
import { LAWS } from '../study/storage/laws.js';
import { useTabs } from './tabs.js';

const open = useTabs('test/browser/indexeddb.page.js');

const inTab = (tab, work, given) => tab.evaluate(`(${work})(lib, ${JSON.stringify(given)})`);
const inWorker = (tab, work, given) =>
  tab.evaluate(`lib.inWorker(${work}, ${JSON.stringify(given)})`);

test.each([
  ['a tab', inTab],
  ['a Web Worker', inWorker],
])("IndexedDB keeps a storage's laws in %s", async (_, run) => {
  const tab = await open();
  for (const law of Object.keys(LAWS)) {
    const pairs = await run(tab, (lib, law) => lib.observe(law), law);
    expect(pairs, law).not.toEqual([]);
    for (const [seen, expected] of pairs) expect(seen, law).toEqual(expected);
  }
});
