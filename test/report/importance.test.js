import { describe, expect, it } from 'vitest';
import { choice, float, importance } from '../../src/index.js';
import { noiseFrom, searched, unit, withCurve } from './searches.js';

const space = { a: unit, b: unit, c: unit };

function expectShares(shares, expected, tolerance) {
  for (const [name, share] of Object.entries(expected)) {
    expect(Math.abs(shares[name] - share), `${name}: ${shares[name]}`).toBeLessThan(tolerance);
  }
}

describe('importance', () => {
  it.each(['random', 'guided', 'stosoo'])(
    'splits a sum by its variances, under %s',
    async (algorithm) => {
      const shares = await importance(searched({ space, algorithm }, ({ a, b }) => a + 3 * b));
      expectShares(shares, { b: 0.9, a: 0.1, c: 0 }, 0.06);
      expect(Object.keys(shares)).toEqual(['b', 'a', 'c']);
      expect(shares.a + shares.b + shares.c).toBeCloseTo(1, 12);
    },
  );

  it.each([0, 0.01])(
    'is not misled by trials that crowd around the best (noise %d)',
    async (sd) => {
      const noise = noiseFrom(1);
      const search = searched(
        { space, algorithm: 'guided', budget: 60 },
        ({ a, b }) => 3 * (a - 0.4) ** 2 + (b - 0.6) ** 2 + sd * noise(),
      );
      expectShares(await importance(search), { a: 0.9, b: 0.1, c: 0 }, 0.06);
    },
  );

  it('credits an interaction to both of its parameters', async () => {
    const search = searched({ space }, ({ a, c }) => (a - 0.5) * (c - 0.5));
    expectShares(await importance(search), { a: 0.5, b: 0, c: 0.5 }, 0.06);
  });

  it("comes near the total effects of Ishigami's function", async () => {
    const angle = float(-Math.PI, Math.PI);
    const search = searched(
      { space: { x: angle, y: angle, z: angle }, budget: 150 },
      ({ x, y, z }) => Math.sin(x) + 7 * Math.sin(y) ** 2 + 0.1 * z ** 4 * Math.sin(x),
    );
    // The analytic indices are 0.558, 0.442 and 0.244, whose sum is 1.244.
    expectShares(await importance(search), { x: 0.448, y: 0.356, z: 0.196 }, 0.12);
  });

  it('measures a log range on its log scale, and a choice by its values', async () => {
    const search = searched(
      { space: { rate: float(1e-6, 1, { log: true }), kind: choice(['p', 'q']) } },
      ({ rate, kind }) => Math.log10(rate) + (kind === 'p' ? 2 : 0),
    );
    // The variances are 6² / 12 and 1.
    expectShares(await importance(search), { rate: 0.75, kind: 0.25 }, 0.06);
  });

  it('counts a conditional parameter only where it exists', async () => {
    const search = searched(
      { space: { kind: choice(['p', 'q']), a: unit, b: float(0, 1, { when: { kind: 'p' } }) } },
      ({ a, b = 0.5 }) => a + b,
    );
    // The total effects are 1/12 for a, 1/24 for b, and 1/48 for the choice that enables b.
    expectShares(await importance(search), { a: 4 / 7, b: 2 / 7, kind: 1 / 7 }, 0.06);
  });

  it('finds the three of twenty parameters that matter', async () => {
    const many = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`p${i}`, unit]));
    const search = searched({ space: many, budget: 70 }, ({ p3, p8, p17 }) => p3 + p8 - p17);
    const { p3, p8, p17 } = await importance(search);
    expect(Math.min(p3, p8, p17)).toBeGreaterThan(0.25);
  });

  it.each([1e-9, -1e9])('does not depend on a factor of %d', async (factor) => {
    const search = searched({ space }, ({ a, b }) => factor * (5 + 3 * a + b));
    expectShares(await importance(search), { a: 0.9, b: 0.1, c: 0 }, 0.06);
  });

  it.each([
    ['random', 7],
    ['random', 1],
    ['guided', 1],
    ['guided', 3],
    ['guided', 30],
  ])('is not taken over by one diverged run, under %s at trial %d', async (algorithm, unlucky) => {
    const objective = ({ a, b }, { id }) => (id === unlucky ? 1e12 : 3 * a + b);
    const search = searched({ space, algorithm }, objective);
    expectShares(await importance(search), { a: 0.9, b: 0.1, c: 0 }, 0.06);
  });

  it('blames a parameter at whose end runs diverge', async () => {
    const search = searched({ space }, ({ a, c }) => (c > 0.8 ? 1e9 : a));
    const { b, c } = await importance(search);
    expect(c).toBeGreaterThan(0.3);
    expect(b).toBeLessThan(0.05);
  });

  it('has an answer when most trials were stopped early', async () => {
    const search = searched(
      { space },
      withCurve(({ a }) => a),
    );
    expect(search.status().stopped).toBeGreaterThan(20);
    expect((await importance(search)).a).toBeGreaterThan(0.8);
  });

  it.each([
    ['guided', 'keep their order', () => 1],
    ['random', 'keep their order', () => 1],
    ['guided', 'cross', (final) => 2 - 2 * final],
  ])('is that of the final scores, under %s with curves that %s', async (algorithm, _, excess) => {
    const search = searched({ space, algorithm, budget: 30, seed: 2 }, ({ a, b }, trial, it) => {
      const final = 3 * (a - 0.4) ** 2 + (b - 0.6) ** 2;
      for (let step = 1; step < 20; step++) {
        const score = final + excess(final) * (1 - step / 20);
        if (it.report(trial, step, score, { lastStep: 20 })) return undefined;
      }
      return final;
    });
    expectShares(await importance(search), { a: 0.9, b: 0.1, c: 0 }, 0.1);
  });

  it.each([
    ['one trial', () => searched({ space, budget: 1 }, () => 1)],
    ['only failures', () => searched({ space, budget: 9 }, () => NaN)],
    ['equal scores', () => searched({ space, budget: 20 }, () => 1)],
    ['pure noise', () => searched({ space }, noiseFrom(1))],
  ])('is zero throughout for %s', async (_, search) => {
    expect(await importance(search())).toEqual({ a: 0, b: 0, c: 0 });
  });

  it('ranks for each objective', async () => {
    const search = searched(
      { space, objectives: { accuracy: 'maximize', bytes: 'minimize' }, budget: 20 },
      ({ a, c }) => ({ accuracy: a, bytes: c }),
    );
    expect((await importance(search)).a).toBeGreaterThan(0.95);
    expect((await importance(search, { metric: 'bytes' })).c).toBeGreaterThan(0.95);
    await expect(importance(search, { metric: 'byte' })).rejects.toThrow("Did you mean 'bytes'?");
    await expect(importance(search, { metrics: 'bytes' })).rejects.toThrow('unknown option');
  });
});
