import { expect, test } from 'vitest';
import { node } from '../../src/platform/node.js';
import { reopenStudy } from '../../src/study/opening.js';
import { open, start, until, work } from './scripts.js';

const ASK = 'const study = await openStudy(options); const trial = await study.ask(); say(trial);';

/** The promises that hold between processes. `newStorage` resolves to an empty one's address. */
export function sharingContract(newStorage, { processes }) {
  test(`${processes} processes that start at once spend exactly the budget`, async () => {
    const storage = await newStorage();
    const options = { storage, budget: 4 * processes, seed: undefined, tryFirst: [{ x: 0.125 }] };
    const body = `
      say('loaded');
      await process.stdin.toArray();
      const study = await openStudy(options);
      for (let trial; (trial = await study.ask()); ) {
        say(trial);
        await sleep(5);
        await study.tell(trial, trial.params.x);
      }`;
    const all = Array.from({ length: processes }, () => start(body, options));
    await Promise.all(all.map((one) => one.hasSaid(1)));
    for (const { child } of all) child.stdin.end();
    const asked = (await Promise.all(all.map((one) => one.finished()))).flatMap((s) => s.slice(1));

    const ids = asked.map(({ id }) => id).sort((a, b) => a - b);
    expect(ids).toEqual(Array.from({ length: options.budget }, (_, i) => i + 1));
    expect(asked.filter(({ params }) => params.x === 0.125)).toHaveLength(1);
    expect(await (await open(options)).status()).toMatchObject({ complete: options.budget });
  });

  test('a trial is kept by a blocked process with a wrong clock, and lost by a dead one', async () => {
    const storage = await newStorage();
    const holder = start(`Date.now = () => 1e9; ${ASK} block();`, { storage });
    const [held] = await holder.hasSaid(1);
    const ahead = start(`Date.now = () => 1e13; ${ASK} await study.tell(trial, 1);`, { storage });
    expect((await ahead.finished())[0].id).toBe(2);

    await holder.kill();
    const study = await open({ storage });
    expect(await study.ask()).toEqual(held);
    await study.tell(held, 0.5);
    await work(study);
    expect(await study.status()).toMatchObject({ asked: 10, complete: 10 });
  });

  test('a detached trial outlives its connection, until its lease runs out', async () => {
    const storage = await newStorage();
    const study = await open({ storage, budget: 2 });
    const shell = await reopenStudy(node, storage);
    const [forEver, leased] = [
      await shell.take({ detached: true }),
      await shell.take({ detached: true, lease: 0.2 }),
    ];
    await shell.close();
    expect(await until(() => study.ask())).toEqual(leased);
    expect(await study.ask()).toBeUndefined();
    await study.tell(forEver.id, 1);
    expect(await study.status()).toMatchObject({ complete: 1, running: 1 });
  });
}
