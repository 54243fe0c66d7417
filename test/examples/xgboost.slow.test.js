import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, ROOT } from '../cli/driver.js';

const FOLDER = join(ROOT, 'examples/xgboost');
/** Debian's Python, which is the one that sees Debian's packages. */
const env = { ...process.env, PATH: `/usr/bin:${process.env.PATH}` };
const python = (...args) => execFileSync('python3', args, { env, encoding: 'utf8' });
const lossesIn = (log) => log.match(/(?<=valid-logloss:)\S+/g).map(Number);

async function tune({ start }, ...args) {
  const { code, stdout, stderr } = await start(['tune', ...args, '--json'], { env }).done;
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

test("tuning XGBoost stops trials, beats XGBoost's defaults and keeps the model", async () => {
  const files = project();
  // The trials end this run, so that it asks no speed of the machine.
  const flags = ['--budget', '20,1h', '--seed', 1];
  const { best, status, trials } = await tune(files, join(FOLDER, 'stosoo.yaml'), ...flags);
  expect(status).toMatchObject({ asked: 20, failed: 0 });
  expect(status.stopped).toBeGreaterThan(0);
  expect(best.mean).toBeLessThan(Math.min(...lossesIn(python(join(FOLDER, 'train.py')))));

  const { curve, score } = trials.find(({ info }) => info?.folder === best.info.folder);
  const kept = (name) => files.read(join(best.info.folder, name).slice(files.folder.length));
  const losses = lossesIn(kept('output.log'));
  expect(curve).toMatchObject(losses.map((loss, step) => ({ step, score: loss })));
  expect(score).toBe(Math.min(...losses));
  const { trees } = JSON.parse(kept('model.json')).learner.gradient_booster.model;
  expect(losses[trees.length - 1]).toBe(score);
}, 600_000);

test('a budget in time ends the search', async () => {
  const { status, ended } = await tune(project(), join(FOLDER, 'stosoo.yaml'), '--budget', '5s');
  expect([ended.reason, status.seconds.budget]).toEqual(['budget', 5]);
  expect(status.complete).toBeGreaterThan(0);
});

test("PyYAML reads the numbers in a trial's copy of a file as numbers", async () => {
  const files = project({
    'c.yaml': 'optim: {lr: 1, decay: 1, name: sgd}',
    'train.py': `import sys, yaml
optim = yaml.safe_load(open(sys.argv[1]))["optim"]
assert [type(value) for value in optim.values()] == [float, float, str], optim
print("loss:", optim["lr"] * optim["decay"])`,
  });
  const params = ['optim.lr=choice(1e-7)', 'optim.decay=choice(1e21)', 'optim.name=choice(no)'];
  const flags = [...params.flatMap((param) => ['--param', param]), '--param-file', 'c.yaml'];
  const call = ['tune', ...flags, '--minimize', 'loss', '--budget', 1, '--json'];
  const { stdout, stderr } = await files.start([...call, '--', 'python3', 'train.py', 'c.yaml'], {
    env,
  }).done;
  expect(stdout, stderr).toContain(`"mean":${1e-7 * 1e21}`);
});
