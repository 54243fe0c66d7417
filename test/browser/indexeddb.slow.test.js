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

/** Finishes two trials and starts a third, which it returns. */
async function begin({ openStudy, OPTIONS }) {
  const study = await openStudy(OPTIONS);
  for (const score of [1, 2]) await study.tell(await study.ask(), score);
  return study.ask();
}

async function resume({ tune, OPTIONS }) {
  const ran = [];
  const objective = (params, { id, seed }) => ran.push({ id, params, seed }) && id;
  const { trials } = await tune({ ...OPTIONS, objective });
  return { ran, scores: trials.map(({ score }) => score) };
}

const upTo = (length) => Array.from({ length }, (_, i) => i + 1);

test.each([
  ['a reload', inTab, (tab) => tab.reload().then(() => tab)],
  ['a closed tab', inTab, (tab) => tab.close().then(open)],
  ['an ended worker', inWorker, (tab) => tab.evaluate('worker.terminate()').then(() => tab)],
])('%s loses only the running trial, which is handed out again', async (_, run, interrupt) => {
  const tab = await open();
  const { id, params, seed } = await run(tab, begin);
  const { ran, scores } = await run(await interrupt(tab), resume);
  expect(ran).toHaveLength(8);
  expect(ran).toContainEqual({ id, params, seed });
  expect(scores).toEqual(upTo(10));
});

test("another tab's trial is left to it", async () => {
  expect((await inTab(await open(), begin)).id).toBe(3);
  expect((await inTab(await open(), begin)).id).toBe(6);
});

test('two tabs and a worker spend exactly the budget', async () => {
  async function share({ tune, openStudy, OPTIONS }) {
    const options = { ...OPTIONS, budget: 40 };
    const study = await openStudy(options);
    const ids = [];
    async function objective({ x }, { id }) {
      // None goes on until each has a trial.
      while ((await study.status()).asked < 3);
      ids.push(id);
      return x;
    }
    await tune({ ...options, objective });
    return ids;
  }
  const [first, second] = [await open(), await open()];
  const ids = await Promise.all([
    inTab(first, share),
    inTab(second, share),
    inWorker(first, share),
  ]);
  expect(ids.flat().sort((a, b) => a - b)).toEqual(upTo(40));
});

test('a full quota is an error that says so, and loses nothing', async () => {
  const tab = await open();
  const devtools = await tab.context().newCDPSession(tab);
  const origin = new URL(tab.url()).origin;
  await devtools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 200_000 });
  const { told, error } = await inTab(tab, async ({ openStudy, OPTIONS }) => {
    const study = (globalThis.study = await openStudy({ ...OPTIONS, budget: 5000 }));
    let told = 0;
    try {
      for (let trial; (trial = await study.ask()); told++) await study.tell(trial, trial.id);
    } catch (error) {
      return { told, error: String(error) };
    }
  });
  expect(error).toMatch(/^StorageError: indexeddb:\/\/runs .*quota.*Earlier results are safe/);
  expect(told).toBeGreaterThan(2);

  await devtools.send('Storage.overrideQuotaForOrigin', { origin });
  await tab.evaluate('study.close()');
  const scores = await inTab(
    tab,
    async ({ tune, OPTIONS }, budget) => {
      const { trials } = await tune({ ...OPTIONS, budget, objective: (_, { id }) => -id });
      return trials.map(({ score }) => score);
    },
    told + 1,
  );
  expect(scores).toEqual([...upTo(told), -(told + 1)]);
});

test('what cannot be opened or written says why, and looking makes no database', async () => {
  const messages = await inTab(await open(), async ({ openStudy, OPTIONS }) => {
    const failure = (promise) => promise.catch(({ message }) => message);
    const done = (request) => new Promise((resolve) => (request.onsuccess = resolve));
    const seen = [];
    for (const storage of ['runs.db', 'postgres://me:secret@db/runs', 'indexeddb://none']) {
      seen.push(await failure(openStudy({ storage })));
    }
    seen.push(await indexedDB.databases());
    const study = await openStudy(OPTIONS);
    await done(indexedDB.deleteDatabase('stosoo:runs'));
    seen.push(await failure(study.ask()));
    await done(indexedDB.open('stosoo:runs', 3));
    seen.push(await failure(openStudy(OPTIONS)));
    delete Navigator.prototype.locks;
    return [...seen, await failure(openStudy(OPTIONS))];
  });
  const saying = (pattern) => expect.stringMatching(pattern);
  expect(messages).toEqual([
    saying(/must be 'indexeddb:\/\/NAME' in a page.*got 'runs.db'/),
    saying(/got 'postgres:\/\/me@db\/runs'/),
    saying(/indexeddb:\/\/none does not exist/),
    [],
    saying(/deleted or upgraded while it was in use/),
    saying(/newer version/),
    saying(/Web Locks.*https/),
  ]);
});
