import { readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { choice, createSearch, float, int, shares, tune } from '../../src/index.js';
import { writeReport } from '../../src/report/index.js';
import { trialsToCsv } from '../../src/study/exchange/write.js';
import { scratchFiles } from '../scratch.js';
import { drawn, figure, titles, useBrowser } from './browser.js';
import { crash, noiseFrom, searched, unit, withCurve } from './searches.js';

const visit = useBrowser();
const save = scratchFiles();
const urlOf = async (source, name = 'page.html') =>
  pathToFileURL(await writeReport(source, save('', name))).href;
const column = (page, n) => page.locator(`.trials tbody td:nth-child(${n})`).allTextContents();
const ticks = (chart, axis) =>
  chart.locator(`[aria-label="${axis}-axis tick label"] text`).allTextContents();

/** The relative luminance of `rgb(r, g, b)`, by which contrast is measured. */
function luminance(colour) {
  const linear = (part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4);
  const [r, g, b] = colour.match(/\d+/g).map((part) => linear(part / 255));
  return 0.2126 * r + 0.7152 * g + 0.0722 * b;
}

const space = {
  rate: float(1e-5, 1, { log: true }),
  optimizer: choice(['adam', 'sgd']),
  momentum: float(0, 1, { when: { optimizer: 'sgd' } }),
  units: int(8, 256, { log: true }),
};
const doo = { name: 'stochastic-doo', semiMetric: { scale: 1, exponent: 1 } };
const PARTITION = 'The cells of the partition';

it('marks the trials that were stopped at their first step', async () => {
  const earlyStopping = { grace: 1, reduction: 2 };
  const search = searched(
    { space: { x: unit }, budget: 12, earlyStopping },
    withCurve(({ x }) => x),
  );
  const stopped = search.trials().filter(({ state }) => state === 'stopped');
  expect(stopped.map(({ curve }) => curve.length)).toContain(1);
  const page = await visit(await urlOf(search, 'first-step.html'));
  expect(await figure(page, 'Learning curves').locator('circle').count()).toBe(stopped.length);
});

describe('a study of 100 trials', () => {
  let result;
  let url;
  beforeAll(async () => {
    const noise = noiseFrom(1);
    const options = { space, direction: 'minimize', budget: 100, seed: 1, algorithm: 'random' };
    result = await tune({
      ...options,
      async objective({ rate, momentum = 0.5 }, trial) {
        if (rate > 0.3 && trial.id > 5) crash('the loss was NaN');
        if (trial.id === 40) return 1e12;
        const loss = 1 + 0.1 * (Math.log10(rate) + 3) ** 2 - 0.1 * momentum + 0.02 * noise();
        for (let step = 1; step < 9; step++) if (await trial.report(step, loss + 1 / step)) return;
        return loss;
      },
    });
    url = await urlOf(result, 'hundred.html');
  });

  it('is one file of under 1 MB, with the licences of what it embeds', () => {
    expect(statSync(new URL(url)).size).toBeLessThan(1e6);
    expect(readFileSync(new URL(url), 'utf8')).toMatch(/== @observablehq\/plot\s+Copyright/);
  });

  it('answers the questions in order, and copies the setting with every digit', async () => {
    const page = await visit(url);
    expect(await page.locator('h2').allTextContents()).toEqual([
      'What should I use?',
      'What should I do next?',
      'How did it go?',
      'What matters?',
      'Where did it look?',
      'Every trial',
    ]);
    expect(await titles(page)).toHaveLength(8);
    expect(Number(await page.textContent('.estimate strong'))).toBeCloseTo(result.best.estimate, 2);
    expect(await page.textContent('.verdict')).toMatch(/90% interval: [\d.]+ to [\d.]+.*Noise/);
    expect(await page.locator('.candidates tbody tr').count()).toBe(
      1 + result.best.runnersUp.length,
    );
    expect(await page.textContent('.advice')).toContain('Trials fail when rate is');

    await page.getByRole('button', { name: 'Copy' }).click();
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    const copied = await page.evaluate(() => navigator.clipboard.readText());
    expect(JSON.parse(copied)).toEqual(result.best.params);

    // The diverged run stays off the axis, and a log range has a tick for each decade.
    const scores = (await ticks(figure(page, 'Scores by trial'), 'y')).map(Number);
    expect(Math.max(...scores)).toBeLessThan(3);
    const contour = figure(page, 'Two parameters together');
    await contour.getByLabel('Across').selectOption('momentum');
    await contour.getByLabel('Up').selectOption('rate');
    expect(await ticks(contour, 'y')).toEqual(['1e-5', '0.0001', '0.001', '0.01', '0.1', '1']);
  });

  it('sorts, filters, replays and downloads by keyboard', async () => {
    const page = await visit(url);
    const complete = result.trials.filter(({ state }) => state === 'complete');
    const [lowest] = complete.toSorted((a, b) => a.score - b.score);
    await page.getByRole('button', { name: 'score' }).press('Enter');
    expect((await column(page, 1))[0]).toBe(String(lowest.id));
    await page.keyboard.press('Enter');
    expect((await column(page, 1))[0]).toBe('40');

    const idsOf = (test) =>
      result.trials
        .filter(test)
        .map(({ id }) => String(id))
        .sort();
    await page.getByLabel('Filter').fill('was nan');
    expect((await column(page, 1)).sort()).toEqual(idsOf(({ state }) => state === 'failed'));
    await page.getByLabel('Filter').fill('units >= 128 optimizer=sgd');
    const wanted = idsOf(({ params }) => params.units >= 128 && params.optimizer === 'sgd');
    expect((await column(page, 1)).sort()).toEqual(wanted);
    await page.getByLabel('Filter').fill('');
    await page.getByLabel('State').selectOption('stopped early');
    expect(new Set(await column(page, 2))).toEqual(new Set(['stopped early']));
    await page.getByRole('button', { name: 'Next' }).press('Enter');
    expect(await page.textContent('.pager p')).toMatch(/^26–/);

    const caption = figure(page, PARTITION).locator('figcaption');
    await page.getByLabel('After trial').press('Home');
    expect(await caption.textContent()).toMatch(/^1 cell after 1 trial/);
    await page.getByRole('button', { name: 'Replay' }).press('Enter');
    await caption.filter({ hasNotText: 'after 1 trial' }).waitFor();
    await page.getByRole('button', { name: 'Pause' }).press('Enter');

    const download = page.waitForEvent('download');
    await page.getByRole('button', { name: 'Download CSV' }).press('Enter');
    const csv = readFileSync(await (await download).path(), 'utf8');
    expect(csv).toBe(trialsToCsv(result.trials, Object.keys(space)));
  });

  it.each([
    ['light', -1],
    ['dark', 1],
  ])('is readable on a phone in %s mode, without telling hues apart', async (colorScheme, way) => {
    const page = await visit(url, { width: 360, colorScheme });
    const { overflow, background, texts, ramp } = await page.evaluate(() => {
      const style = (selector) => getComputedStyle(document.querySelector(selector));
      return {
        overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
        background: style('body').backgroundColor,
        texts: ['h1', 'figcaption', 'svg', '.lead strong', '.failed td + td'].map(
          (it) => style(it).color,
        ),
        ramp: style('.ramp i').backgroundImage.match(/rgb\(.*?\)/g),
      };
    });
    expect(overflow).toBeLessThanOrEqual(0);
    const contrast = (a, b) => ((luminance(a) + 0.05) / (luminance(b) + 0.05)) ** way;
    for (const text of texts) expect(contrast(text, background)).toBeGreaterThan(4.5);
    expect(ramp).toHaveLength(5);
    ramp.slice(1).forEach((colour, i) => expect(contrast(colour, ramp[i])).toBeGreaterThan(1.25));
  });
});

it("is not loaded by importing 'stosoo'", async () => {
  const options = { bundle: true, write: false, metafile: true, platform: 'node', format: 'esm' };
  const { metafile } = await build({
    ...options,
    entryPoints: ['src/index.ts'],
    packages: 'external',
  });
  const files = Object.keys(metafile.inputs);
  expect(files).toContain('src/report/importance.ts');
  expect(files.filter((file) => /report\/(page|html)/.test(file))).toEqual([]);
  expect(JSON.stringify(metafile.outputs)).not.toContain('@observablehq');
});

it.each([
  [
    'no trials',
    () => createSearch({ space, direction: 'minimize', budget: 5 }),
    'No trial has run',
    0,
  ],
  ['only running trials', () => searched({ space, budget: 2 }, () => {}), 'has a score yet', 1],
  ['only failures', () => searched({ space, budget: 6 }, () => crash('no data')), 'no data', 1],
  ['one trial', () => searched({ space, budget: 1 }, () => 0), 'Its one run scored 0', 2],
  [
    'equal scores',
    () => searched({ space, budget: 8, algorithm: 'guided' }, () => 1),
    'do not show',
    6,
  ],
  [
    'one parameter, where the model doubts the recommendation',
    () => searched({ space: { unit }, budget: 12, algorithm: 'stosoo' }, (p) => p.unit),
    'The stosoo algorithm recommends by a rule of its own',
    3,
  ],
  [
    'one value',
    () => searched({ space: { fixed: int(3, 3) }, budget: 3 }, noiseFrom(1)),
    'fixed',
    1,
  ],
  [
    'stochastic DOO',
    () => searched({ space, budget: 8, algorithm: doo }, (p) => p.units),
    'stochastic-doo search',
    6,
  ],
  [
    'huge scores',
    () => searched({ space, budget: 12, algorithm: 'grid' }, (p) => 1e300 * p.rate),
    'e+29',
    6,
  ],
  [
    'close scores',
    () => searched({ space, budget: 12, algorithm: 'soo' }, (p) => 1e9 + p.rate),
    '1000000000.',
    6,
  ],
])('a study with %s has a page', async (_, search, text, charts) => {
  const page = await visit(await urlOf(search()));
  expect(await page.innerText('body')).toContain(text);
  expect(await page.innerHTML('main')).not.toMatch(/NaN|undefined|Infinity/);
  expect(await titles(page)).toHaveLength(charts);
});

it('keeps names, choices and messages as text', async () => {
  const markup = '</script><img src=x onerror=alert(1)><!-- $& "';
  const result = await tune({
    name: `</title>${markup}`,
    space: { [markup]: choice([markup, "it's $(x)", null]), x: unit },
    objectives: { [`${markup}!`]: 'minimize' },
    budget: 12,
    seed: 1,
    algorithm: 'random',
    objective: (params, { id }) => (id === 6 ? crash(markup) : Number(params[markup] !== markup)),
  });
  const page = await visit(await urlOf(result));
  expect(await page.title()).toContain(`</title>${markup}`);
  expect(await page.textContent('h1')).toBe(`</title>${markup}`);
  expect((await page.locator('.setting tr > *').allTextContents()).slice(0, 2)).toEqual([
    markup,
    markup,
  ]);
  expect(await page.locator('.remark').nth(5).textContent()).toBe(markup);
  expect(await page.locator('img').count()).toBe(0);
  await page.getByLabel('Form to copy').selectOption('Flags');
  expect(await page.textContent('.copy code')).toContain(`'--${markup}=${markup}' --x=`);
});

it('shows lists, objects, shares and a range that holds 0', async () => {
  const kinds = {
    layers: choice([[64], [64, 32]]),
    optimizer: choice([
      { kind: 'sgd', nesterov: true },
      { kind: 'sgd', nesterov: null },
    ]),
    l2: float(1e-4, 1, { log: true, zero: true }),
    mix: shares(['web', 'code', 'books']),
  };
  const search = searched(
    { space: kinds, budget: 30 },
    ({ layers, l2, mix }) => l2 - layers.length - 2 * mix.web,
  );
  const { params } = search.best();
  const page = await visit(await urlOf(search));
  expect(await page.innerText('main')).not.toMatch(/NaN|undefined|\[object/);
  expect(await page.locator('.setting th').allTextContents()).toEqual([
    'layers',
    'optimizer',
    'l2',
    'mix.web',
    'mix.code',
    'mix.books',
  ]);
  expect(await page.locator('.importance .name').allTextContents()).toContain('mix');
  expect(JSON.parse(await page.textContent('.copy code'))).toEqual(params);
  await page.getByLabel('Form to copy').selectOption('Python');
  expect(await page.textContent('.copy code')).toMatch(
    /^{"layers": \[64, 32\], "optimizer": {"kind": "sgd", "nesterov": (True|None)}/,
  );
  await page.getByLabel('Form to copy').selectOption('Flags');
  expect(await page.textContent('.copy code')).toContain(
    `'--layers=[64,32]' '--optimizer={"kind":"sgd","nesterov":`,
  );

  const contour = figure(page, 'Two parameters together');
  await contour.getByLabel('Up').selectOption('optimizer');
  expect(await ticks(contour, 'y')).toEqual(['…true}', '…null}']);
  await contour.getByLabel('Up').selectOption('l2');
  expect(await ticks(contour, 'y')).toEqual(['0', '0.001', '0.01', '0.1', '1']);
});

it('shows info as text, and a retracted trial as one that does not count', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const search = searched({ space: { x: unit }, budget: 8 }, ({ x }, { id }) => ({
    score: id === 3 ? -50 : x,
    checkpoint: `${markup}/${id}`,
    sizes: [id, { deep: null }],
  }));
  search.retract(3, 'read the wrong file');
  const [id] = search.best().trialIds;
  const page = await visit(await urlOf(search));
  expect(await page.locator('.info dd').allTextContents()).toEqual([
    `${markup}/${id}`,
    `[${id},{"deep":null}]`,
  ]);
  expect(await page.locator('img').count()).toBe(0);
  expect(await page.textContent('.facts')).toContain('1 retracted');
  expect(await page.textContent('#progress')).not.toMatch(/-\d|−\d\d/);
  await page.getByLabel('State').selectOption('retracted');
  expect(await page.locator('.trials td').allTextContents()).toEqual(
    expect.arrayContaining([
      '3',
      'retracted',
      'read the wrong file (its score was -50)',
      `${markup}/3`,
    ]),
  );
});

it('states the risk of a setting that often fails', async () => {
  const search = createSearch({
    space: { kind: choice(['p']) },
    direction: 'minimize',
    budget: 12,
  });
  for (let i = 0; i < 12; i++) search.queue({ kind: 'p' });
  for (let trial; (trial = search.ask());) search.tell(trial, trial.id % 2 ? NaN : trial.id);
  const page = await visit(await urlOf(search));
  const [, percent] = /^About (\d+)% of its runs/.exec(await page.textContent('.risk'));
  expect(Math.abs(percent - 50)).toBeLessThan(15);
});

it('follows a budget in steps, and gives the flags that widen a range', async () => {
  const result = await tune({
    name: 'my study',
    space: { size: float(2, 5) },
    direction: 'maximize',
    budget: { steps: 60 },
    earlyStopping: false,
    seed: 1,
    objective: async ({ size }, trial) => (await trial.report(5, size), size),
  });
  const page = await visit(await urlOf(result));
  expect(await page.textContent('.facts')).toContain('12 trials · 60 steps');
  expect((await ticks(figure(page, 'Scores by trial'), 'x')).at(-1)).toBe('60');
  expect(await page.textContent('.widen code')).toBe(
    "--param 'size=float(2,8)' --name 'my study-2' --from 'my study'",
  );
});

describe('trade-offs', () => {
  const objective = ({ x, y }) => ({ accuracy: x - (y - 0.5) ** 2, bytes: 1000 * x + 10 });

  it('plots the front, and shows the setting that is picked from it', async () => {
    const objectives = { accuracy: 'maximize', bytes: 'minimize' };
    const search = searched({ space: { x: unit, y: unit }, objectives, budget: 20 }, objective);
    const front = search.front();
    const page = await visit(await urlOf(search));
    expect(await titles(page)).toContain('The front');
    expect(await page.getByRole('radio').count()).toBe(front.length);

    await page.getByRole('radio').first().press('ArrowDown');
    await drawn(page);
    expect(JSON.parse(await page.textContent('.copy code'))).toEqual(front[1].params);
    await figure(page, 'The front')
      .locator('[fill="var(--accent)"] circle')
      .last()
      .click({ force: true, delay: 50 });
    await drawn(page);
    expect(JSON.parse(await page.textContent('.copy code'))).toEqual(front.at(-1).params);
    await page.getByLabel('Charts show').selectOption('bytes');
    await drawn(page);
    expect(await page.textContent('.importance li')).toBe('x100%');
  });

  it('says when no setting meets the limits', async () => {
    const goal = { objectives: { accuracy: 'maximize' }, limits: { bytes: { max: 5 } } };
    const search = searched({ space: { x: unit, y: unit }, ...goal, budget: 12 }, objective);
    const page = await visit(await urlOf(search));
    expect(await page.innerText('#answer')).toMatch(/No setting has met the limits.*at most 5/s);
    expect(await titles(page)).toContain('What the limits cost');
    expect(await page.locator('.remark', { hasText: 'outside the limits' }).count()).toBe(12);
  });
});
