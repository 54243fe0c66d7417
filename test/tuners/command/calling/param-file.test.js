import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { callFor, checkTemplate } from '../../../../tuners/command/calling/call.js';
import { ParamFile } from '../../../../tuners/command/calling/param-file.js';
import { project } from '../../../cli/driver.js';

const YAML = `# Kept as it is.
base: &base {wd: 0}
optim:
  lr: &lr !!float 1e-3  # the rate
  empty:
  betas:
  - 0.9
  - 0.99
  <<: *base
head: {lr: *lr, model.name: resnet, on: 010}
shape: !!python/tuple [1, 2]
note: |
  two
  lines
last: 1
`;

function copyOf(text, params, { command = ['go', '--config=c.yaml'], ...more } = {}) {
  const { folder, path } = project({ 'c.yaml': text });
  const typeOf = (name) => (name.endsWith('lr') ? 'float' : 'choice');
  const space = Object.fromEntries(
    Object.keys(params).map((name) => [name, { type: typeOf(name) }]),
  );
  const template = {
    command,
    cwd: folder,
    space,
    paramFile: new ParamFile(path('c.yaml')),
    ...more,
  };
  checkTemplate(template);
  const { words, files } = callFor(template, params, { dir: '/runs/7' });
  return { words, text: files['c.yaml'] };
}

test.each([
  ['optim.lr', 1e-7, '&lr !!float 1e-3', '&lr 1.0e-7'],
  ['optim.lr', 2, '&lr !!float 1e-3', '&lr 2.0'],
  ['optim.lr', undefined, '', ''],
  ['optim.empty', null, 'empty:', 'empty: null'],
  ['optim.betas', [0.5, 2e-9], 'betas:\n  - 0.9\n  - 0.99', 'betas: [0.5, 2.0e-9]'],
  ['optim.betas.1', 0.5, '- 0.99', '- 0.5'],
  ['head.lr', 1.5e-7, 'lr: *lr', 'lr: 1.5e-7'],
  ['head.model.name', 'no', 'resnet', '"no"'],
  ['note', 'a: #b', '|\n  two\n  lines', '"a: #b"'],
])('%s becomes %j, and nothing else changes', (name, value, before, after) => {
  expect(copyOf(YAML, { [name]: value })).toEqual({
    words: ['go', '--config=/runs/7/c.yaml'],
    text: YAML.replace(before, after),
  });
});

test('a JSON file stays JSON, which YAML 1.1 reads alike', () => {
  const source =
    '\uFEFF{\r\n\t"id": 12345678901234567890, "a": {"lr":1, "on": false}, "b": [1]\r\n}';
  const { text } = copyOf(source, { 'a.lr': 1e-7, 'a.on': true, b: { c: 'd' } });
  expect(text).toContain('12345678901234567890');
  expect(JSON.parse(text)).toMatchObject({ a: { lr: 1e-7, on: true }, b: { c: 'd' } });
  expect(parse(text, { version: '1.1' })).toEqual(JSON.parse(text));
});

test('a parameter that the file lacks may go by a placeholder or, if asked for, as a flag', () => {
  const params = { last: 2, seed: 3 };
  expect(copyOf(YAML, params, { command: ['./c.yaml', '{seed}'] }).words).toEqual([
    '/runs/7/c.yaml',
    '3',
  ]);
  expect(copyOf(YAML, params, { paramFlags: true }).words.slice(2)).toEqual(['--seed=3']);
});

test.each([
  [YAML, { 'optim.rl': 1 }, {}, /has no key 'optim.rl'.*no effect.* Did you mean 'optim.lr'/],
  [YAML, { 'optim.wd': 1 }, {}, /from an alias must be written out/],
  [YAML, { optim: 1, 'optim.lr': 1 }, {}, /optim.lr is a part of optim/],
  [YAML, { last: 1 }, { command: ['go'] }, /does not name .*c\.yaml.*\{trial.dir\}\/c\.yaml/],
  ['a: [1', { a: 1 }, {}, /must be a YAML or JSON file of settings: .* at line 1/],
  ['a = 1', { a: 1 }, {}, /it holds no keys/],
])('what would have no effect is refused (%#)', (text, params, more, message) => {
  expect(() => copyOf(text, params, more)).toThrow(message);
});
