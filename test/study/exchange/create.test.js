import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project } from '../../cli/driver.js';

const exported = (trials) =>
  JSON.stringify({
    space: { x: { type: 'float', low: 0, high: 1 } },
    direction: 'maximize',
    trials,
  });

test('JSON that holds its space and goal makes its study, unless it cannot be read', async () => {
  const { folder, json, refusal } = project({
    'bad.json': exported([{ params: { x: 0.5 }, score: 'high' }]),
    'good.json': exported(
      [0.25, 0.75].map((x) => ({ params: { x }, score: x, info: { x: `${x}` } })),
    ),
  });
  expect(await refusal('import', 'bad.json')).toMatch(/entry 1, score: expected a number/);
  expect(readdirSync(folder)).toEqual(['bad.json', 'good.json']);
  const summary = { name: 'default', created: true, imported: 2 };
  expect(await json('import', 'good.json', '--json')).toMatchObject(summary);
  expect((await json('best', '--json')).best).toMatchObject({
    params: { x: 0.75 },
    info: { x: '0.75' },
  });
});
