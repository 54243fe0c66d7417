import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { findingsOf } from '../../cli/summary/findings.js';
import { formatSummary } from '../../cli/summary/summary.js';
import { choice, float, int } from '../../src/index.js';
import { node } from '../../src/platform/node.js';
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
  return { ...findings, raw: text, text: stripVTControlCharacters(text) };
}
const numbersIn = (text, pattern) => pattern.exec(text).slice(1).map(Number);

test('gives the setting to paste, the estimate, the runners-up and what matters', async () => {
  const { text, best } = await summarize(
    { space: { x: float(0, 1), idle: float(0, 1) }, objectives: { loss: 'minimize' } },
    ({ params, seed }) => 1e6 + 10 * (params.x - 0.5) ** 2 + (seed % 100) / 300,
  );
  expect(text).toMatch(/^Best setting \(30 trials\)/);
  expect(JSON.parse(/\{.*\}/s.exec(text)[0])).toEqual(best.params);
  const shown = numbersIn(text, /loss +(\S+) +90% interval (\S+) to (\S+)/);
  [best.estimate, ...best.interval].forEach((value, i) => expect(shown[i]).toBeCloseTo(value, 1));
  expect(text).toContain(`1 run (#${best.trialIds[0]})`);
  const table = /No worse, within the noise\n.*\n((?:.+\n)+)/.exec(text)[1];
  expect(table.trim().split('\n')).toHaveLength(best.runnersUp.length);
  expect(numbersIn(text, /What matters\n +x +(\d+)%/)[0]).toBeGreaterThan(80);
});

test('warns of an edge and of limits that nothing met', async () => {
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
  expect(text).toContain(
    'No setting has met the limits. At the closest, bytes is 20, and must be at most 5.',
  );
  expect(text).toContain('units is at the low edge of its range (2 to 9)');
});

test('does not advise a count below 1', async () => {
  const { text, best } = await summarize(
    { space: { depth: int(1, 4) }, direction: 'minimize', algorithm: 'grid' },
    ({ params }) => params.depth,
  );
  expect(best.atEdge).toEqual([{ name: 'depth', end: 'low' }]);
  expect(text).not.toContain('edge');
});

test('does not advise going below a range that starts at 0', async () => {
  const { text, best } = await summarize(
    { space: { dropout: float(0, 0.5, { step: 0.1 }) }, direction: 'minimize', algorithm: 'grid' },
    ({ params }) => params.dropout,
  );
  expect(best.params).toEqual({ dropout: 0 });
  expect(text).not.toContain('Warning');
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
  expect((await summarize(options, () => NaN)).text).toBe(
    'No trial has a score yet (2 trials, 2 failed).',
  );
});

test('a value cannot drive the terminal', async () => {
  const space = { 'a\x1b[2J': choice(['\x1b[2J', '\x9b2J']) };
  const { raw } = await summarize({ space, direction: 'minimize' }, ({ seed }) => seed % 7);
  for (const code of ['\x1b[2J', '\x9b']) expect(raw).not.toContain(code);
});
