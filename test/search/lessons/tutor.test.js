import { expect, test } from 'vitest';
import { choice, createSearch, float, restoreSearch } from '../../../src/browser.ts';
import { drive, median, minimize, paramsOf, seeds } from '../drive.js';

const space = { a: float(0, 1), b: float(0, 1), c: float(0, 1), d: float(0, 1) };
/** The distance from a best setting that lies far from the centre, and moves with `shift`. */
const bowl =
  (shift = 0) =>
  ({ a, b, c = 0.9, d = 0.2 }) =>
    Math.hypot(a - 0.15 - shift, b - 0.8 + shift, c - 0.9, d - 0.2);
const earlier = (objective, options) =>
  minimize({ space, budget: 30, ...options }, objective).trials();

const alike = [
  earlier((p) => 1000 * bowl(0.05)(p)),
  earlier((p) => bowl(-0.05)(p) - 7, { seed: 2 }),
];
const opposite = [1, 2].map((seed) => earlier((p) => -bowl()(p), { seed }));

const regretOf = (options) =>
  median(
    seeds(3).map((seed) => bowl()(minimize({ space, seed, ...options }, bowl()).best().params)),
  );

test('studies on other scales make a short search far better', () => {
  expect(regretOf({ budget: 5, learnFrom: alike })).toBeLessThan(regretOf({ budget: 5 }) / 2);
});

test('a study of a partly other space helps too', () => {
  const other = { a: float(-1, 2), b: float(0.5, 1), e: choice([1, 2]) };
  const [first] = paramsOf(
    minimize({ space, budget: 1, learnFrom: [earlier(bowl(), { space: other })] }, bowl()),
  );
  const near = (value) => expect.closeTo(value, 0.5);
  expect(first).toEqual({ a: near(0.15), b: near(0.8), c: 0.5, d: 0.5 });
});

test('the study that fits is picked out from those that mislead', () => {
  expect(regretOf({ budget: 8, learnFrom: [...opposite, alike[0]] })).toBeLessThan(0.15);
});

test('studies that mislead lose their say', () => {
  const search = minimize({ space, budget: 30, learnFrom: opposite }, bowl());
  expect(search.trials()[0].score).toBeGreaterThan(1.2);
  expect(bowl()(search.best().params)).toBeLessThan(0.1);
});

test('winners on a barren plain are found out, and the usual opening is made up', () => {
  const well = (params) => -Math.exp(-8 * bowl()(params) ** 2);
  const learnFrom = [1, 2, 3].map((seed) => earlier((p) => -well(p), { seed, budget: 20 }));
  const [misled, cold] = [learnFrom, undefined].map((lessons) =>
    paramsOf(minimize({ space, budget: 24, learnFrom: lessons }, well)),
  );
  expect(misled.slice(3, 11)).toEqual(cold.slice(0, 8));
});

test('the answer rests on the runs alone', () => {
  const options = { space, direction: 'minimize', budget: 9, seed: 1 };
  const [taught, plain] = [alike, undefined].map((learnFrom) =>
    createSearch({ ...options, learnFrom }),
  );
  expect([taught.best(), taught.trials()]).toEqual([undefined, []]);
  for (const { params, score } of opposite[0]) {
    for (const search of [taught, plain]) search.add(params, score);
  }
  expect(taught.best()).toEqual(plain.best());
});

test('a restored search goes on the same, without the earlier studies', () => {
  const search = createSearch({
    space,
    direction: 'minimize',
    budget: 14,
    learnFrom: alike,
    seed: 1,
  });
  for (const trial of seeds(5).map(() => search.ask())) search.tell(trial, bowl()(trial.params));
  const restored = restoreSearch(JSON.parse(JSON.stringify(search.save())));
  expect(paramsOf(drive(restored, bowl()))).toEqual(paramsOf(drive(search, bowl())));
});

test('trials that run at once are spread out, and keep to the constraint', () => {
  const constraint = ({ a }) => a > 0.3;
  const options = { space, direction: 'minimize', budget: 20, seed: 1 };
  const search = createSearch({ ...options, constraint, learnFrom: alike });
  const asked = seeds(8).map(() => search.ask().params);
  expect(asked.every(constraint)).toBe(true);
  const gap = (p, q) => Math.hypot(...Object.keys(p).map((name) => p[name] - q[name]));
  const gaps = asked.flatMap((p, i) => asked.slice(i + 1).map((q) => gap(p, q)));
  expect(Math.min(...gaps)).toBeGreaterThan(0.05);
});

test('the search gets away from winners that now fail', () => {
  const objective = (params) => (params.a < 0.35 ? NaN : bowl()(params));
  const search = minimize({ space, budget: 24, learnFrom: alike }, objective);
  expect(search.status().failed).toBeLessThan(12);
  expect(search.best().mean).toBeLessThan(0.35);
});

test('the search gets away from winners that now break a limit', () => {
  const options = { space, budget: 20, limits: { a: { min: 0.5 } }, learnFrom: alike };
  const best = minimize(options, (params) => ({ score: bowl()(params), a: params.a })).best();
  expect(best.feasible).toBe(true);
  expect(best.mean).toBeLessThan(0.45);
});

test('lessons go on helping where trials are stopped early', () => {
  const options = { space, direction: 'minimize', budget: 14, seed: 1, learnFrom: alike };
  const search = createSearch({ ...options, earlyStopping: { grace: 2, reduction: 2 } });
  for (let trial; (trial = search.ask());) {
    const at = (step) => bowl()(trial.params) + 1 / step;
    const stopped = seeds(8).some((step) => search.report(trial, step, at(step), { lastStep: 8 }));
    if (!stopped) search.tell(trial, at(8));
  }
  expect(search.status().stopped).toBeGreaterThan(2);
  expect(bowl()(search.best().params)).toBeLessThan(0.12);
});
