// A SQLite file under many processes, kills and a full disk.
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { newFile, open, start, work } from '../scripts.js';
import { sharingContract } from '../sharing.js';

sharingContract(newFile, { processes: 32 });

test('processes that keep creating, opening and closing files never trip each other', async () => {
  const folder = dirname(newFile());
  const body = `
    for (let file = 0; file < 25; ) {
      const study = await openStudy({ ...options, storage: options.storage + '/' + file });
      const trial = await study.ask();
      if (trial) say(await study.tell(trial, 1) ?? file);
      else file++;
      await study.close();
    }`;
  const all = Array.from({ length: 4 }, () => start(body, { storage: folder, budget: 4 }));
  expect((await Promise.all(all.map((one) => one.finished()))).flat()).toHaveLength(100);
});

const LOOP = `
  const study = await openStudy(options);
  for (let trial; (trial = await study.ask()); ) {
    await study.tell(trial, trial.params.x);
    fs.writeSync(1, JSON.stringify([trial.id, trial.params.x]) + '\\n');
  }`;

async function expectKept(storage, told) {
  const study = await open({ storage, budget: 1e6 });
  const trials = await study.trials();
  expect(told.map(([id]) => [id, trials[id - 1].score])).toEqual(told);
  await work(study, undefined, 2);
  expect(await study.status()).toMatchObject({ running: 0 });
}

test('SIGKILL at any moment loses no tell that has returned', async () => {
  const storage = newFile();
  const told = [];
  // The first kills land while the file is being created.
  for (const delay of [0, 10, 20, 30, 45, 60, 80, 100, 130, 160]) {
    const body = `fs.writeSync(1, '0\\n'); ${LOOP}`;
    const run = start(body, { storage, budget: 1e6 });
    await run.hasSaid(delay < 60 ? 1 : 2);
    await new Promise((resolve) => setTimeout(resolve, delay % 60));
    expect((await run.kill()).signal).toBe('SIGKILL');
    told.push(...run.said().slice(1));
  }
  await expectKept(storage, told);
});

test('a disk that takes no more loses no tell that has returned', async () => {
  const storage = newFile();
  const launcher = ['sh', '-c', 'ulimit -f 400; exec "$@"', 'sh', process.execPath];
  const run = start(LOOP, { storage, budget: 1e6 }, { launcher });
  expect((await run.done).stderr).toMatch(/could not be written.*Earlier results are safe/);
  expect(run.said().length).toBeGreaterThan(3);
  await expectKept(storage, run.said());
});
