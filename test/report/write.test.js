import { readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { importance, InputError, openStudy, tune } from '../../src/index.js';
import { writeReport } from '../../src/report/index.js';
import { scratchFiles } from '../scratch.js';
import { searched, unit } from './searches.js';

const save = scratchFiles();
const folder = dirname(save('', 'empty'));
const options = {
  space: { x: unit, y: unit },
  direction: 'minimize',
  budget: 12,
  seed: 1,
  algorithm: 'random',
};
const dataIn = (file) => JSON.parse(/id="data">(.*)<\/script>/.exec(readFileSync(file, 'utf8'))[1]);

describe('writeReport', () => {
  it('says the same of a search, a result, an open study and a stored one', async () => {
    const place = { storage: join(folder, 'same.db'), name: 'same' };
    // Opened first, so that it has to catch up with the run.
    const study = await openStudy({ ...options, ...place });
    const result = await tune({ ...options, ...place, objective: ({ x }) => x });
    const sources = [
      searched(options, ({ x }) => x),
      result,
      { ...result },
      study,
      place,
      { storage: place.storage },
    ];
    for (const source of sources) {
      const { best, trials } = dataIn(await writeReport(source, join(folder, 'same.html')));
      expect(best.params).toEqual(result.best.params);
      expect(trials).toHaveLength(12);
      expect((await importance(source)).x).toBeGreaterThan(0.95);
    }
    await study.close();
  });

  it('never recommends an added result that the constraint rules out, with or without its code', async () => {
    const place = { storage: join(folder, 'barred.db') };
    const result = await tune({
      ...options,
      ...place,
      constraint: ({ x }) => x > 0.2,
      noise: 'none',
      knownResults: [{ params: { x: 0, y: 0 }, score: 0 }],
      objective: ({ x }) => x,
    });
    for (const source of [result, place]) {
      const { best, checkpoints } = dataIn(await writeReport(source, join(folder, 'barred.html')));
      expect(best.params).toEqual(result.best.params);
      expect(Math.min(...checkpoints.map(({ estimate }) => estimate))).toBeGreaterThan(0.2);
    }
  });

  it('leaves the search as it was', async () => {
    const guided = { ...options, algorithm: 'guided' };
    const looked = searched(guided, ({ x }, { id }, search) => {
      if (id === 8) void importance(search);
      return x;
    });
    await writeReport(looked, join(folder, 'looked.html'));
    expect(looked.trials()).toEqual(searched(guided, ({ x }) => x).trials());
  });

  it('stays small when curves are long', async () => {
    const search = searched(
      { ...options, budget: 100, earlyStopping: false },
      ({ x }, trial, it) => {
        for (let step = 1; step <= 500; step++) it.report(trial, step, x + 1 / step);
        return x;
      },
    );
    const file = await writeReport(search, join(folder, 'long.html'));
    expect(readFileSync(file).length).toBeLessThan(1e6);
    expect(dataIn(file).trials[0].curve.at(-1)).toEqual(search.trials()[0].curve.at(-1));
  });

  it('thins a long front, and keeps its ends', async () => {
    const goal = { objectives: { up: 'maximize', down: 'minimize' }, noise: 'none' };
    const search = searched({ space: { x: unit }, ...goal, budget: 250 }, ({ x }) => ({
      up: x,
      down: x,
    }));
    const { front, frontSize } = dataIn(await writeReport(search, join(folder, 'front.html')));
    expect([front.length, frontSize]).toEqual([200, 250]);
    expect([front[0], front[199]]).toEqual([search.front()[0], search.front()[249]]);
  });

  const search = searched({ ...options, budget: 1 }, () => 1);

  it('makes missing folders, and takes a file URL', async () => {
    const file = join(folder, 'new/deep/report.html');
    expect(await writeReport(search, pathToFileURL(file))).toBe(file);
    rmSync(file);
  });

  it('replaces an earlier report, but no other kind of file', async () => {
    await writeReport(search, await writeReport(search, join(folder, 'again')));
    const database = save('SQLite format 3', 'stosoo.db');
    await expect(writeReport(search, database)).rejects.toThrow('it holds something else');
    expect(readFileSync(database, 'utf8')).toBe('SQLite format 3');
  });

  it.each([
    [() => [search.trials()], 'expected a search, a study'],
    [() => [Promise.resolve(search)], 'got a promise'],
    [() => ['postgres://user:secret@127.0.0.1/db'], "got 'postgres://user@127.0.0.1/db'"],
    [() => [{ storage: 'stosoo.db', nmae: 'x' }], "Did you mean 'name'?"],
    [() => [{ storage: join(folder, 'missing.db') }], 'missing.db'],
    [() => [search, { file: 'x.html' }], 'the file must be a path'],
    [() => [search, folder], 'it is a folder'],
  ])('refuses a wrong call (%#)', async (args, message) => {
    const error = await writeReport(...args()).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  });
});
