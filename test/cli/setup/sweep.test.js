import { expect, onTestFinished, test, vi } from 'vitest';
import { readConfig } from '../../../cli/setup/config.js';
import { formatParameter } from '../../../src/space/short-form.js';
import { callFor } from '../../../tuners/command/calling/call.js';
import { project } from '../driver.js';

/** The config, and whatever reading it printed. */
function read(text) {
  const write = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
  onTestFinished(() => write.mockRestore());
  const config = readConfig(project({ 'sweep.yaml': text }).path('sweep.yaml'));
  return { ...config, told: write.mock.calls.join() };
}
const ONE = 'parameters: {a: {values: [1, 2]}}\n';

test.each([
  ['value: [1, 2]', 'choice([[1,2]])'],
  ['values: [64, 16, 32, 16]', 'ordered(16,32,64)'],
  ['distribution: categorical, values: [adam, True]', 'choice(adam,true)'],
  ['min: 0, max: 1', 'int(0,1)'],
  ['min: 0.0, max: 1.0', 'float(0,1)'],
  ['distribution: uniform, min: 0, max: 1', 'float(0,1)'],
  ['distribution: q_uniform, min: 0.12, max: 0.5, q: 0.1', 'float(0.1,0.5,step=0.1)'],
  ['distribution: log_uniform_values, min: 1e-4, max: 0.1', 'float(0.0001,0.1,log)'],
  ['distribution: log_uniform, min: 0, max: 1', 'float(1,2.71828182846,log)'],
  ['distribution: inv_log_uniform, min: -1, max: 0', 'float(1,2.71828182846,log)'],
  ['distribution: q_log_uniform_values, min: 32, max: 256, q: 8', 'int(32,256,log,step=8)'],
  ['distribution: q_log_uniform_values, min: 0.1, max: 9', 'int(1,9,log,zero)'],
  ['min: 3, max: 3', 'choice(3)'],
  ['distribution: normal, mu: 10, sigma: 2', 'float(4,16)', /a: the shape of normal/],
  ['distribution: q_beta, q: 0.25', 'float(0,1,step=0.25)', /a: the shape of q_beta/],
  ['values: [x, y], probabilities: [0.9, 0.1]', 'choice(x,y)', /a: probabilities/],
])('{%s} is %s', (given, form, unserved = /^$/) => {
  const { space, told } = read(`parameters: {a: {${given}}}`);
  expect(formatParameter(space.a).replaceAll(' ', '')).toBe(form);
  expect(told).toMatch(unserved);
});

test.each([
  ['metric: {name: loss}\nmethod: bayes', { objectives: { loss: 'minimize' } }],
  [
    'metric: {name: acc, goal: maximize, target: 0.9}',
    { objectives: { acc: 'maximize' }, until: 0.9 },
  ],
  ['method: grid\nname: 2024', { algorithm: 'grid', budget: 2, name: '2024' }],
  ['method: random\nrun_cap: 7', { algorithm: 'random', budget: 7 }],
  [
    'early_terminate: {type: hyperband, min_iter: 3}',
    { earlyStopping: { grace: 3, reduction: 3 } },
  ],
  [
    'early_terminate: {type: hyperband, max_iter: 32, s: 2, eta: 2}',
    { earlyStopping: { grace: 8, reduction: 2 } },
  ],
  [
    'project: mine\nmetric: {name: a, impute: best}',
    { told: expect.stringMatching(/- project, .*\n.*- metric.impute/) },
  ],
])('%j is served, or named', (text, expected) => expect(read(ONE + text)).toMatchObject(expected));

test.each([
  ['args', ['--on=True', '--off=False', "--opt={'lr': 1e-7, 'name': 'sgd'}"]],
  ['args_no_boolean_flags', ['--on', "--opt={'lr': 1e-7, 'name': 'sgd'}"]],
  ['args_no_hyphens', ['on=True', 'off=False', "opt={'lr': 1e-7, 'name': 'sgd'}"]],
  ['args_json', ['{"on": true, "off": false, "opt": {"lr": 1.0e-7, "name": "sgd"}}']],
  ['args_json_file', ['/runs/7/sweep-params.json']],
])('the macro %s passes a setting as the agent does', (macro, expected) => {
  vi.stubEnv('DATA', '/data');
  onTestFinished(() => vi.unstubAllEnvs());
  const config = read(`
    program: train.py
    command:
      - \${env}
      - py
      - \${program}
      - 1e-3
      - \${envvar:DATA}/a
      - \${${macro}}
    parameters:
      on: {value: true}
      off: {value: false}
      opt: {parameters: {lr: {value: 1e-7}, name: {value: sgd}}}`);
  const params = { on: true, off: false, 'opt.lr': 1e-7, 'opt.name': 'sgd' };
  expect(Object.keys(config.space)).toEqual(Object.keys(params));
  const { words, variables, files } = callFor({ ...config, paramFlags: false }, params, {
    dir: '/runs/7',
  });
  expect(words).toEqual(['py', 'train.py', '1e-3', '/data/a', ...expected]);
  const given = JSON.parse(files[variables.WANDB_SWEEP_PARAM_PATH.replace('/runs/7/', '')]);
  expect(given.opt).toEqual({ value: { lr: 1e-7, name: 'sgd' } });
});

test.each([
  [`${ONE}methd: grid`, /line 2, column 1: .*unknown key 'methd'. Did you mean 'method'/],
  [`${ONE}method: custom`, /method cannot be 'custom'/],
  [`${ONE}metric: {name: a, goal: max}`, /metric.goal cannot be 'max'/],
  [`${ONE}command: [a, '\${arg}']`, /Did you mean '\$\{args\}'/],
  [`${ONE}command: ['\${envvar:NOT_SET}']`, /needs the variable NOT_SET/],
  [`${ONE}command: ['\${program}']`, /needs a program/],
  [
    'parameters:\n  a: {distribution: loguniform}',
    /line 2, column 3: .*Did you mean 'log_uniform'/,
  ],
  ['parameters:\n  a: {min: 1}', /line 2, column 3: max must be a finite number/],
  ['parameters:\n  a: 5', /line 2, column 3: a: expected an object/],
  ['parameters:\n  a: {distribution: log_uniform_values, min: 0, max: 1}', /must start above 0/],
])('a bad sweep is refused (%#)', (text, message) => expect(() => read(text)).toThrow(message));
