import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { CONFIG_KEYS, readConfig } from '../../../cli/setup/config.js';
import { STARTERS } from '../../../cli/setup/starters.js';
import { ALGORITHMS } from '../../../src/search/algorithms/registry.js';
import { project, ROOT } from '../driver.js';

const read = (content, name = 'run.yaml') => readConfig(project({ [name]: content }).path(name));

const YAML = `# A café's run
command: python "my train.py" --lr {lr}
space:
  lr: { type: float, low: 1e-5, high: 1, log: true }  # unquoted
  opt: choice(adam, sgd)
  momentum:
    type: float
    low: 0
    high: 0.9
    when: { opt: sgd }
maximize: acc
minimize: [bytes]
require: bytes <= 200_000
trialTimeout: 1h30m
`;
const CONFIG = {
  command: ['python', 'my train.py', '--lr', '{lr}'],
  space: {
    lr: { type: 'float', low: 0.00001, high: 1, log: true },
    opt: { type: 'choice', values: ['adam', 'sgd'] },
    momentum: { type: 'float', low: 0, high: 0.9, when: { opt: ['sgd'] } },
  },
  objectives: { acc: 'maximize', bytes: 'minimize' },
  limits: { bytes: { max: 200_000 } },
  trialTimeout: 5400,
};
const JSON_TEXT = JSON.stringify(parse(YAML), null, '\t');

test.each([
  ['plain', YAML],
  ['with a byte-order mark and CRLF', `\uFEFF${YAML.replaceAll('\n', '\r\n')}`],
  ['with CR line ends', YAML.replaceAll('\n', '\r')],
  ['in UTF-16', Buffer.from(`\uFEFF${YAML}`, 'utf16le')],
  ['in Windows-1252', Buffer.from(YAML, 'latin1')],
  ['indented as a web page is', YAML.replaceAll('\n  ', '\n\u00a0\u00a0')],
  ['pasted with its fence', `\`\`\`yaml\n${YAML.replaceAll(': ', ':\u00a0')}\`\`\`\n`],
  ['as JSON', JSON_TEXT],
  [
    'as JSON with comments',
    `// "a"\n${JSON_TEXT.replace('{', '{ /* b\nc */').replace(/\n}$/, ', // d\n}')}`,
  ],
])('reads a config %s', (_, content) => expect(read(content)).toEqual(CONFIG));

test('the words of a command stay as they were typed', () => {
  const { command } = read('command: [go, {lr}, 1e-5, 3.10, 010, true, "a b"]');
  expect(command).toEqual(['go', '{lr}', '1e-5', '3.10', '010', 'true', 'a b']);
});

test("paths start from the file's folder", () => {
  const { path } = project({ 'runs/a.yaml': 'storage: a.db' });
  expect(readConfig(path('runs/a.yaml')).storage).toBe(path('runs/a.db'));
});

const bomb = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(9)}]`);

test.each([
  ['', /run\.yaml is empty/],
  [
    'seed: 1\nbudgte: 5',
    /run\.yaml, line 2, column 1: unknown key 'budgte'. Did you mean 'budget'/,
  ],
  ['seed: 1\nbudget: ten', /line 2, column 1: budget must be a whole number .* got 'ten'/],
  ['budget=5\nseed: 2', /line 1, column 1: expected 'key: value'/],
  ['seed: 1\nseed: 2', /line 2, column 1: 'seed' is given twice/],
  ['space:\n\tlr: int(1,2)', /line 2, column 1: YAML is indented with spaces/],
  ['space:\n  a: int(1,2)\n  b: flot(1,2)', /line 3, column 3: b: unknown type 'flot'/],
  [
    'space:\n  a: int(1,2)\n  b: float(0,1,log)',
    /line 3, column 3: b: a log range must start above/,
  ],
  ['space:\n  a:\n    type: int\n    hihg: 2', /line 4, column 5: a: unknown option 'hihg'/],
  ['space:\n  a: int(1,2) when b=1', /line 2, column 3: a: its condition mentions 'b'/],
  ['space: { a: "int(1,2)" }\ntryFirst: [{ a: 3 }]', /line 2, column 1: tryFirst\[0\]/],
  ['command: go | tee log', /line 1, column 1: the command runs without a shell/],
  ['direction: minimize', /as in 'minimize: val_loss'/],
  ['{\n  "budget": 5\n  "seed": 1\n}', /line [23], column \d+: /],
  ['space: &a { x: *a }', /line 1, column 16: \*a is inside the value it refers to/],
  [`a0: &a0 [x]\n${bomb.join('\n')}`, /run\.yaml: .*alias/],
  ['['.repeat(100_000), /line 1, column \d+: it is nested more than 32 levels/],
  ['- '.repeat(100_000), /nested more than 32 levels/],
  ['#'.repeat(300_000), /has 300 kB, and the limit is 250 kB/],
])('refuses a bad config with its place (%#)', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

describe('the JSON Schema', () => {
  const schema = JSON.parse(readFileSync(join(ROOT, 'schema.json'), 'utf8'));
  const validate = new Ajv().compile(schema);
  const range = (more) => ({ a: { type: 'float', low: 1, high: 2, ...more } });
  const list = (values) => ({ a: { type: 'choice', values } });

  // For each key, values that are good and values that are bad.
  const CASES = {
    $schema: [['./schema.json'], []],
    command: [
      ['go {a}', ['go', 1, { a: null }]],
      ['', [], 5, [['go']], [{ a: 1 }]],
    ],
    space: [
      [
        range({ log: true }),
        range({ step: 0.5 }),
        list(['a', 1, true, null, [1], { a: 1 }]),
        CONFIG.space,
        range({ log: true, zero: true }),
        { a: 'shares(3)' },
        { a: { type: 'shares', of: ['b', 'c'] } },
      ],
      [{}, [], { a: 1 }, { a: 'flot(1,2)' }, range({ type: 'real' }), range({ low: '1' })].concat(
        [
          { low: 0, log: true },
          { step: 0 },
          { type: 'int', low: 1.5 },
          { when: {} },
          { min: 1 },
        ].map(range),
        [[], ['a', 'a'], 'a'].map(list),
        [{ a: { type: 'shares', of: 1 } }],
      ),
    ],
    minimize: [
      ['loss', ['loss', 'ms']],
      ['', 1, ['a', 'a'], ['a', 'b', 'c', 'd', 'e']],
    ],
    maximize: [['acc'], [true, {}]],
    require: [
      ['ms<=5', ['a >= -1e3', 'b<=2']],
      ['ms<5', 'ms<=5kb', 5],
    ],
    constraint: [
      ['a < b', ['a < b', 'b < 1']],
      [5, ''],
    ],
    budget: [
      [1, 10_000_000, '2h', '600steps', '40, 1h30m', { steps: 9, trials: 2 }, { seconds: '2h' }],
      [0, 1.5, '5', 10_000_001, null, '2 years', {}, { epochs: 3 }, { seconds: 0 }],
    ],
    until: [
      [0.95, 'converged'],
      ['soon', true],
    ],
    seed: [[0, -3], ['one']],
    algorithm: [
      ['grid', { name: 'stosoo', k: 2 }],
      ['tpe', { k: 2 }],
    ],
    noise: [
      ['auto', 'none'],
      [0, 'low', null],
    ],
    earlyStopping: [
      [true, false, { grace: 1, reduction: 2 }],
      ['yes', { grace: 0 }, { rate: 2 }],
    ],
    tryFirst: [[[{ a: 1 }]], [{ a: 1 }, [1]]],
    workers: [
      [1, 8],
      [0, 'all'],
    ],
    trialTimeout: [
      [0.5, '90', '1h30m'],
      [0, 'soon', '5 years'],
    ],
    timeLimit: [['8h'], [-1]],
    giveUpAfter: [[10], [0]],
    retries: [
      [0, 2],
      [-1, true],
    ],
    storage: [
      ['a.db', 'postgres://localhost/db'],
      ['', true],
    ],
    name: [
      ['a', 2024],
      [' ', null],
    ],
    from: [
      ['a', { name: 'a', fill: { dropout: 0 } }],
      [[], { fill: {} }, { name: 'a', fill: 0 }],
    ],
    learnFrom: [
      ['a', [2024, { storage: 'a.db', name: 'b' }]],
      [true, [{ name: 'a' }]],
    ],
    resultFile: [['r.json'], [false]],
    pattern: [['got (.+)'], [{}]],
    scoreStep: [['last', 'best'], [3]],
    trialsDir: [['runs'], [null]],
    paramFlags: [[false], ['no']],
    hydra: [[true], ['yes']],
    paramFile: [['c.yaml'], [[]]],
    gpus: [
      [0, '4,5', [4, 5], 'all'],
      [-1, '0-3', [], true],
    ],
  };

  test('has the keys and the algorithms that the reader has', () => {
    expect(Object.keys(schema.definitions.run.properties)).toEqual(CONFIG_KEYS);
    expect(Object.keys(CASES)).toEqual(CONFIG_KEYS);
    expect(schema.definitions.algorithm.enum).toEqual(ALGORITHMS);
  });

  function verdicts(config) {
    try {
      read(JSON.stringify(config));
      return { schema: validate(config), reader: true };
    } catch (error) {
      expect(error.name).toBe('InputError');
      return { schema: validate(config), reader: false };
    }
  }

  test.each(Object.entries(CASES))('agrees with the reader on %s', (key, [good, bad]) => {
    for (const value of [...good, ...bad]) {
      const accepted = good.includes(value);
      expect(verdicts({ [key]: value }), JSON.stringify(value)).toEqual({
        schema: accepted,
        reader: accepted,
      });
    }
  });

  test('agrees on a space alone, on the starters, and on an unknown key', () => {
    const starters = ['.yaml', '.json'].map((kind) => parse(STARTERS.get(kind)(`a${kind}`)));
    for (const config of [CONFIG.space, { a: 'int(1,2)' }, parse(YAML), ...starters]) {
      expect(verdicts(config)).toEqual({ schema: true, reader: true });
    }
    expect(verdicts({ bugdet: 5 })).toEqual({ schema: false, reader: false });
  });
});
