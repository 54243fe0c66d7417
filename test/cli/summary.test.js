import { resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { findingsOf } from '../../cli/summary/findings.js';
import { formatSummary } from '../../cli/summary/summary.js';
import { choice, float, int } from '../../src/index.js';
import { node } from '../../src/platform/node.js';
import { advise } from '../../src/report/advice/advise.js';
import { openSharedStudy } from '../../src/study/opening.js';

async function summarize(options, objective) {
  const study = await openSharedStudy(node, {
    seed: 1,
    algorithm: 'random',
    budget: 30,
    ...options,
  });
  for (let trial; (trial = await study.ask());) await study.tell(trial, objective(trial));
  await study.close();
  const findings = findingsOf(study.snapshot());
  const text = formatSummary(study.snapshot(), findings).join('\n');
  return { ...findings, study: study.snapshot(), raw: text, text: stripVTControlCharacters(text) };
}
const numbersIn = (text, pattern) => pattern.exec(text).slice(1).map(Number);

test('gives the setting to paste, the estimate, the runners-up and what matters', async () => {
  const { text, best, rivals } = await summarize(
    { space: { x: float(0, 1), idle: float(0, 1) }, objectives: { loss: 'minimize' } },
    ({ params, seed }) => 1e6 + 10 * (params.x - 0.5) ** 2 + (seed % 100) / 300,
  );
  expect(text).toMatch(/^Best setting \(30 trials\)/);
  expect(JSON.parse(/\{.*\}/s.exec(text)[0])).toEqual(best.params);
  const shown = numbersIn(text, /loss +(\S+) +90% interval (\S+) to (\S+)/);
  [best.estimate, ...best.interval].forEach((value, i) => expect(shown[i]).toBeCloseTo(value, 1));
  expect(text).toContain(`1 run (#${best.trialIds[0]})`);
  const table = text.split(`${rivals.title}\n`)[1].split('\n\n')[0];
  expect(table.split('\n')).toHaveLength(1 + rivals.settings.length);
  expect(numbersIn(text, /What matters\n +x +(\d+)%/)[0]).toBeGreaterThan(80);
});

test('warns of limits that nothing met', async () => {
  const { text } = await summarize(
    {
      space: { units: int(2, 9) },
      direction: 'maximize',
      noise: 'none',
      algorithm: 'grid',
      limits: { bytes: { max: 5 } },
    },
    ({ params }) => ({ score: params.units, bytes: 10 * params.units }),
  );
  expect(text).toMatch(/^Closest to the limits/);
  expect(text).toContain('No setting has met them. The closest has bytes 20');
});

test("gives the report's advice, and no other", async () => {
  const options = {
    space: { x: int(10, 20), depth: int(1, 2) },
    direction: 'minimize',
    algorithm: 'grid',
  };
  const { text, study } = await summarize(options, ({ params }) => params.depth - 3 * params.x);
  const { advice } = advise(study.machine);
  const shown = text.split('Advice\n')[1].split('\n');
  expect(shown.filter((line) => !/^ +(To widen|--param)/.test(line))).toEqual(
    advice.flatMap(({ headline, evidence }) => [`  ${headline}.`, `    ${evidence}`]),
  );
  expect(shown).toContain("      --param 'x=int(10,30)' --name default-2 --from default");
});

test('calls no setting as good as the best on three scores', async () => {
  const options = { space: { x: float(0, 1) }, direction: 'minimize', budget: 3 };
  const { text } = await summarize(options, ({ id }) => 1 + id / 100);
  expect(text).not.toMatch(/no worse|as good/i);
});

test('a small score keeps its digits beside large ones', async () => {
  const options = { space: { x: float(0, 1) }, direction: 'minimize', budget: 4 };
  const { text } = await summarize(options, ({ id }) => [9, 0.00026, 4, 7][id - 1]);
  expect(text).toContain('Scored 0.00026 in 1 run');
  expect(text).not.toMatch(/\b0\.0+\b/);
});

test('shows lists on one line, what the best run kept, and the risk of failing', async () => {
  const { text, study, ...findings } = await summarize(
    { space: { sizes: choice([[8], [8, 4]]) }, direction: 'maximize', algorithm: 'grid' },
    ({ params, id }) => ({
      score: params.sizes.length,
      folder: resolve(`runs/${id}.2`),
      tags: ['a'],
    }),
  );
  expect(text).toContain('  "sizes": [8,4]\n');
  expect(text).toMatch(/From its run\n +folder +runs.2\.2\n +tags +\["a"\]/);
  expect(text).not.toContain('to fail');
  const risky = formatSummary(study, { ...findings, best: { ...findings.best, risk: 0.3 } });
  expect(risky.join()).toContain('About 30% of its runs can be expected to fail.');
});

test('shows a front as a table', async () => {
  const { text } = await summarize(
    {
      space: { x: int(1, 3) },
      objectives: { acc: 'maximize', kB: 'minimize' },
      noise: 'none',
      algorithm: 'grid',
    },
    ({ params: { x } }) => ({ acc: x / 4, kB: 100 * x }),
  );
  expect(text.split('\n').slice(2, 6)).toEqual([
    '   acc   kB  runs  x',
    '  0.75  300     1  3',
    '   0.5  200     1  2',
    '  0.25  100     1  1',
  ]);
});

test('a front has an interval for whichever objective is noisy', async () => {
  const { text, front } = await summarize(
    { space: { x: int(1, 40) }, objectives: { kB: 'minimize', acc: 'maximize' } },
    ({ params: { x }, seed }) => ({ kB: 100 * x, acc: x / 50 + (seed % 100) / 1000 }),
  );
  const shown = numbersIn(text, /kB +acc +90% interval +runs +x\n +\d+ +(\S+) +(\S+) to (\S+)/);
  const { estimate, interval } = front[0].metrics.acc;
  [estimate, ...interval].forEach((value, i) => expect(shown[i]).toBeCloseTo(value, 2));
});

test('says so when nothing has a score', async () => {
  const options = { space: { x: float(0, 1) }, direction: 'minimize', budget: 2 };
  expect((await summarize(options, () => NaN)).text).toMatch(
    /^No trial has a score yet \(2 trials, 2 failed\)\.\n\nAdvice\n +Find out why/,
  );
});

test('a value cannot drive the terminal', async () => {
  const space = { 'a\x1b[2J': choice(['\x1b[2J', '\x9b2J']) };
  const { raw } = await summarize({ space, direction: 'minimize' }, ({ seed }) => seed % 7);
  for (const code of ['\x1b[2J', '\x9b']) expect(raw).not.toContain(code);
});
