import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { int, openStudy, tune } from '../../src/index.js';
import { node } from '../../src/platform/node.js';
import { isOurHost, serveDashboard } from '../../src/report/dashboard/server.js';
import { deleteStudy } from '../../src/study/stored.js';
import { scratchFiles } from '../scratch.js';
import { drawn, figure, useBrowser } from './browser.js';
import { unit } from './searches.js';

const visit = useBrowser();
const storage = join(dirname(scratchFiles()('private', 'notes.txt')), 'stosoo.db');
const options = { storage, space: { x: unit, y: unit }, direction: 'minimize', budget: 6, seed: 1 };
const NAME = '<b>a/b & "c"?</b>';

let dashboard;
beforeAll(async () => {
  await tune({ ...options, name: NAME, objective: ({ x }) => x });
  dashboard = await serveDashboard({ storage, port: 0 });
});
afterAll(() => dashboard.close());

/** Unlike `fetch`, this sends the path and the Host header as they are given. */
function send(path, { method, headers } = {}) {
  const { port } = new URL(dashboard.url);
  return new Promise((resolve, reject) => {
    request({ host: '127.0.0.1', port, path, method, headers }, async (response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, headers: response.headers, body });
    })
      .on('error', reject)
      .end();
  });
}

describe('in a browser', () => {
  it('lists the studies, and leads to each', async () => {
    const page = await visit(dashboard.url);
    expect(await page.innerText('.studies')).toContain(' 6 trials · finished');
    await page.getByRole('link', { name: NAME }).click();
    await page.getByRole('heading', { name: NAME }).waitFor();
  });

  it('compares two studies: their answers, and their progress by trials and by time', async () => {
    const run = async (name, space, floor, seconds) => {
      const study = await openStudy({ ...options, name, space, noise: 'none' });
      for (let trial; (trial = await study.ask());)
        await study.tell(trial, floor + trial.params.x, { seconds });
      const best = await study.best();
      await study.close();
      onTestFinished(() => deleteStudy(node, storage, name));
      return best;
    };
    const slow = await run('<i>slow</i>', { x: unit }, 0, 600);
    const fast = await run('fast', { x: unit, extra: int(3, 3) }, 2, 10);

    const page = await visit(dashboard.url);
    await page.getByRole('button', { name: 'Compare' }).click();
    await page.getByRole('heading', { name: 'fast against <i>slow</i>' }).waitFor();
    await drawn(page);
    const cells = (label) =>
      page.locator(`.versus tr:has(th:text-is("${label}")) td`).allTextContents();
    expect((await cells('Expected score')).map(Number)).toEqual(
      [fast, slow].map(({ estimate }) => expect.closeTo(estimate, 2)),
    );
    expect(await cells('extra')).toEqual(['3', 'not searched']);
    expect(await cells('Training time')).toEqual(['1m 0s', '1h 0m']);
    expect(await page.textContent('.ahead')).toMatch(
      /^<i>slow<\/i> is ahead in score by .* more than noise/,
    );

    // Both ran six trials, but one took a sixtieth of the time.
    const endsIn = (title) =>
      figure(page, title)
        .locator('circle')
        .evaluateAll((dots) => dots.map((dot) => dot.cx.baseVal.value));
    const [byTrials, byTime] = [await endsIn('By trials'), await endsIn('By time')];
    expect(byTrials[0]).toBe(byTrials[1]);
    expect(byTime[0]).toBeLessThan(byTime[1] / 10);
  });

  it('does not call an interrupted trial running', async () => {
    const study = await openStudy({ ...options, name: 'paused' });
    await study.ask();
    await study.close();
    const page = await visit(dashboard.url);
    expect(await page.innerText('.studies')).toContain('0 of 6 trials · 1 unfinished');
    await page.getByRole('link', { name: 'paused' }).click();
    await page.getByText('0 of 6 trials · 1 interrupted').waitFor();
    await deleteStudy(node, storage, 'paused');
  });

  it('follows a running study, keeping what the reader has set, until it is replaced', async () => {
    const study = await openStudy({ ...options, name: 'live' });
    const page = await visit(`${dashboard.url}study?name=live`);
    expect(await page.innerText('#answer')).toContain('No trial has run yet');

    await study.tell(await study.ask(), 0.5);
    await page.getByLabel('Filter').fill('failed');
    await study.fail(await study.ask(), 'out of memory');
    await page.getByRole('cell', { name: 'out of memory' }).waitFor();
    expect(await page.locator('.trials tbody tr').count()).toBe(1);
    expect(await page.locator(':focus').inputValue()).toBe('failed');
    expect(await page.textContent('.replay .readout')).toBe('2 of 2');
    expect(page.faults).toEqual([]);

    await study.close();
    await deleteStudy(node, storage, 'live');
    await page.getByText('This study is gone').waitFor();
    await tune({ ...options, name: 'live', space: { other: unit }, objective: () => 1 });
    await page.getByRole('rowheader', { name: 'other' }).waitFor();
    expect(page.faults.splice(0).filter((fault) => !fault.includes('404'))).toEqual([]);
  });
});

describe('the server', () => {
  const path = `/study?name=${encodeURIComponent(NAME)}`;

  it('listens on loopback', () => {
    expect(dashboard).toMatchObject({
      url: expect.stringContaining('//127.0.0.1:'),
      exposed: false,
    });
  });

  it('refuses a foreign Host', async () => {
    const { status, body } = await send(path, { headers: { host: 'example.test' } });
    expect(status).toBe(403);
    expect(body).not.toContain('trials');
  });

  it.each([
    ['localhost:9000', false, true],
    ['[::1]:7867', false, true],
    ['localhost.example.test', false, false],
    ['127.0.0.1.example.test', false, false],
    ['example.test@localhost', false, false],
    [undefined, false, false],
    ['192.0.2.7:7867', false, false],
    ['192.0.2.7:7867', true, true],
    [hostname(), true, true],
    ['example.test', true, false],
  ])('judges the Host %s (open to others: %s)', (header, exposed, expected) => {
    expect(isOurHost(header, exposed ? '0.0.0.0' : '127.0.0.1', exposed)).toBe(expected);
  });

  it.each([
    '/notes.txt',
    '/stosoo.db',
    '/../notes.txt',
    '/study',
    '/study?name=../notes.txt',
    '/compare?name=one',
    '/compare?name=one&name=other',
    '/%',
  ])('has nothing at %s', async (other) => {
    const { status, body } = await send(other);
    expect(status).toBe(404);
    expect(body).not.toMatch(/private|SQLite format/);
  });

  it('changes nothing', async () => {
    const before = readFileSync(storage);
    for (const method of ['POST', 'PUT', 'DELETE'])
      expect((await send(path, { method })).status).toBe(405);
    expect((await send(path)).status).toBe(200);
    expect(readFileSync(storage).equals(before)).toBe(true);
  });

  it('sends no data that the page already has', async () => {
    const accept = 'application/json';
    const { etag } = (await send(path, { headers: { accept } })).headers;
    const again = await send(path, { headers: { accept, 'if-none-match': etag } });
    expect(again).toMatchObject({ status: 304, body: '' });
  });

  it('says so when the port that was asked for is taken', async () => {
    const port = Number(new URL(dashboard.url).port);
    await expect(serveDashboard({ storage, port })).rejects.toThrow(`Port ${port} is in use`);
  });

  it('moves to a free port when none was asked for', async () => {
    const both = [await serveDashboard({ storage }), await serveDashboard({ storage })];
    onTestFinished(() => Promise.all(both.map((one) => one.close())));
    expect(both[0].url).not.toBe(both[1].url);
  });
});
