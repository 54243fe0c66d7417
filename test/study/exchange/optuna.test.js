import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Database from 'libsql';
import { expect, test } from 'vitest';
import { openSource } from '../../../src/study/exchange/source.js';
import { newFile } from '../scripts.js';
import { copyOfFixture } from '../storage/stored.js';
import { optunaContract } from './optuna.js';

const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));

optunaContract(() => FIXTURES);

function edited(sql) {
  const file = newFile('optuna.db');
  copyFileSync(join(FIXTURES, 'optuna.db'), file);
  const db = new Database(file);
  db.exec(sql);
  db.close();
  return file;
}

const distribution = (json) =>
  edited(`UPDATE trial_params SET distribution_json = '${json}' WHERE param_name = 'lr'`);

test.each([
  ['LogUniformDistribution', {}, { type: 'float', log: true }],
  ['DiscreteUniformDistribution', { q: 0.5 }, { type: 'float', step: 0.5 }],
  ['IntLogUniformDistribution', { step: 1 }, { type: 'int', log: true, step: 1 }],
])("Optuna 2's %s is understood", async (name, more, expected) => {
  const range = { low: 1, high: 9 };
  const file = distribution(JSON.stringify({ name, attributes: { ...range, ...more } }));
  const { study } = await openSource(file, { from: 'network' });
  expect(study.space.lr).toEqual({ ...range, ...expected });
});

test.each([
  ['several studies', () => edited('SELECT 1'), undefined, /3 studies.*--from: edited, network/],
  ['no such study', () => edited('SELECT 1'), 'netwrok', /Did you mean 'network'/],
  [
    'no trials',
    () => edited('PRAGMA foreign_keys = 0; DELETE FROM trials'),
    'network',
    /no trials/,
  ],
  ['old tables', () => edited('DROP TABLE trial_values'), 'network', /optuna storage upgrade/],
  ['a new distribution', () => distribution('{"name":"Odd"}'), 'network', /^lr .*'Odd'/],
  ['broken JSON', () => distribution('{"na'), 'network', /optuna.db.* is not valid JSON/],
  ['text', () => join(FIXTURES, 'optuna.csv'), 'network', /--from picks .* Leave it out/],
  ["stosoo's tables", () => copyOfFixture(1), undefined, /not Optuna's.*stosoo trials --storage/],
])('a file with %s is refused', async (_, make, from, message) => {
  const error = await openSource(make(), { from }).catch((thrown) => thrown);
  expect(error).toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});
