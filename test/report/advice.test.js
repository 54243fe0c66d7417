import { describe, expect, it } from 'vitest';
import { choice, float, int, ordered } from '../../src/index.js';
import { advise } from '../../src/report/advice/advise.js';
import { emptyLike, replay } from '../../src/report/analysis/replay.js';
import { crash, noiseFrom, searched, unit } from './searches.js';

const space = { x: unit, y: unit };
const rate = float(1e-5, 1, { log: true });
const bowl = ({ x, y }) => (x - 0.4) ** 2 + (y - 0.6) ** 2;
const guided = { algorithm: 'guided', budget: 30 };

function adviceOn(options, objective, kind) {
  return advise(searched(options, objective))
    .advice.filter((item) => !kind || item.kind === kind)
    .map(({ headline, evidence }) => `${headline}. ${evidence}`);
}

describe('without a pattern', () => {
  it.each([
    ['three trials', 3, bowl],
    ['a few equal scores', 5, () => 1],
    ['a little pure noise', 12, noiseFrom(1)],
  ])('nothing is advised after %s', (_, budget, objective) => {
    expect(adviceOn({ space, budget }, objective)).toEqual([]);
  });

  it.each([
    ['equal scores', () => 1, /^Check that the parameters are used.*exactly 1\./],
    ['pure noise', noiseFrom(1), /^Reduce the noise/],
    ['other pure noise', noiseFrom(2), /^Reduce the noise/],
  ])('that is all there is to say after much of %s', (_, objective, expected) => {
    expect(adviceOn({ space }, objective)).toEqual([expect.stringMatching(expected)]);
  });

  it('most guided searches of pure noise are told so, though chance makes a pattern now and then', () => {
    const told = [1, 2, 3, 4, 5, 6, 7].filter((seed) =>
      /^Reduce the noise/.test(adviceOn({ space, ...guided }, noiseFrom(seed)).join()),
    );
    expect(told.length).toBeGreaterThanOrEqual(4);
  });
});

describe('a range', () => {
  it.each([
    [float(1e-5, 1e-2, { log: true }), -1, /high end.*from 0.00001 to 0.1,/],
    [float(2, 5), 1, /low end.*from 0 to 5,/],
    [int(8, 64, { log: true }), -1, /high end.*from 8 to 256,/],
    [ordered([16, 32, 64]), 1, /low end.*Add 8 to/],
  ])('is to be widened where the score improves to its end: %j', (size, slope, expected) => {
    const objective = ({ size, y }) => slope * Math.log(size) + (y - 0.5) ** 2;
    expect(adviceOn({ space: { size, y: unit }, ...guided }, objective, 'widen')).toEqual([
      expect.stringMatching(new RegExp(`^Widen the range of size.*${expected.source}`)),
    ]);
  });

  it.each([
    [float(2, 5, { when: { kind: 'p' } }), -1, float(2, 8, { when: { kind: ['p'] } })],
    [ordered([2, 3, 4]), -1, ordered([2, 3, 4, 5])],
    [ordered([2, 4, 6]), 1, ordered([1, 2, 4, 6])],
    [ordered([0.5, 0.8, 0.9]), -1, ordered([0.5, 0.8, 0.9, 0.95])],
  ])('comes with the parameter to search next: %j', (size, slope, parameter) => {
    const options = { space: { kind: choice(['p']), size, y: unit }, ...guided, budget: 20 };
    const search = searched(options, ({ size, y }) => slope * size + (y - 0.5) ** 2);
    const { wider } = advise(search).advice.find(({ kind }) => kind === 'widen');
    expect(wider).toEqual({ name: 'size', parameter });
  });

  it('is widened rather than given up on', () => {
    const options = { space: { size: float(2, 5) }, ...guided, noise: 'none' };
    const { advice } = advise(searched(options, ({ size }) => -size));
    expect(advice.map(({ kind }) => kind)).toEqual(['widen']);
  });

  it('is left alone when its parameter hardly matters, however clear its slope', () => {
    const options = { space: { x: float(2, 5), y: unit }, ...guided, noise: 'none' };
    const { best, metrics, advice } = advise(
      searched(options, ({ x, y }) => 0.005 * x + (y - 0.5) ** 2),
    );
    expect(best.atEdge).toEqual([{ name: 'x', end: 'low' }]);
    expect(metrics[0].importance[1].share).toBeLessThan(0.01);
    expect(advice.map(({ kind }) => kind)).not.toContain('widen');
  });

  it.each([
    ['a list starts at 1', { x: ordered([1, 2, 4]), y: unit }, ({ x, y }) => x + (y - 0.5) ** 2],
    ['a list starts at 0', { x: ordered([0, 0.1, 0.5]), y: unit }, ({ x, y }) => x + y / 9],
    ['the best value is inside', space, bowl],
    ['the end is zero', space, ({ x, y }) => x + (y - 0.5) ** 2],
    ['the end is a fraction of 1', space, ({ x, y }) => -x + (y - 0.5) ** 2],
    ['the end is a count of 1', { x: int(1, 4), y: unit }, ({ x, y }) => x + (y - 0.5) ** 2],
    ['it has no effect', { x: float(2, 5), y: unit }, ({ y }) => (y - 0.5) ** 2],
  ])('is left alone when %s', (_, space, objective) => {
    expect(adviceOn({ space, ...guided }, objective, 'widen')).toEqual([]);
  });
});

describe('a parameter', () => {
  it('is said to hardly matter when it has no effect', () => {
    expect(adviceOn({ space: { ...space, idle: unit } }, bowl, 'unimportant')).toEqual([
      expect.stringMatching(/^idle hardly matters/),
    ]);
  });

  it('is said to hardly matter after a guided search too', () => {
    const options = { space: { ...space, idle: unit }, ...guided, budget: 40 };
    expect(adviceOn(options, bowl, 'unimportant')).toEqual([expect.stringMatching(/^idle hardly/)]);
  });

  it('is not dismissed when it decides among the good settings', () => {
    const objective = ({ x, y }) => 100 * Math.max(0, x - 0.7) + y;
    expect(adviceOn({ space, budget: 60 }, objective, 'unimportant')).toEqual([]);
  });

  it('is not dismissed because early scores dwarf its effect', () => {
    const options = { space: { ...space, kind: choice([0, 1]) }, earlyStopping: { grace: 9 } };
    const objective = (params, trial, search) => {
      const final = bowl(params) + 0.036 * params.kind;
      for (let step = 1; step <= 9; step++)
        search.report(trial, step, final + 9 / step - 1, { lastStep: 9 });
      return final;
    };
    expect(adviceOn(options, objective, 'unimportant')).toEqual([]);
  });

  it('is not dismissed when a limit depends on it', () => {
    const options = { space, limits: { bytes: { max: 0.5 } } };
    expect(adviceOn(options, ({ x, y }) => ({ score: x, bytes: y }), 'unimportant')).toEqual([]);
  });

  it('is not dismissed after a few trials', () => {
    expect(adviceOn({ space, budget: 12 }, ({ x }) => x, 'unimportant')).toEqual([]);
  });
});

describe('failures', () => {
  it('are traced to a threshold', () => {
    const objective = ({ rate, x }) => (rate > 0.1 ? crash('diverged\n  at fit') : x);
    const [advice, ...others] = adviceOn({ space: { x: unit, rate } }, objective, 'failures');
    const [, threshold] = /^Trials fail when rate is (\S+) or above.*“diverged”$/.exec(advice);
    expect(Number(threshold)).toBeGreaterThan(0.1);
    expect(Number(threshold)).toBeLessThan(0.25);
    expect(others).toEqual([]);
  });

  it('are traced to two causes at once', () => {
    const options = { space: { x: unit, kind: choice(['p', 'q', 'r', 's']) }, budget: 60 };
    const objective = ({ x, kind }) => (kind === 'q' || x < 0.2 ? NaN : x);
    expect(adviceOn(options, objective, 'failures').sort()).toEqual([
      expect.stringMatching(/^Trials fail when kind is q\./),
      expect.stringMatching(/^Trials fail when x is 0.1\d* or below/),
    ]);
  });

  it.each([1, 2, 3, 4])('that strike at random are blamed on no parameter (seed %d)', (seed) => {
    const objective = (params, { id }) => (id % 3 === 0 ? crash('lost the GPU') : bowl(params));
    expect(adviceOn({ space, seed, budget: 24 }, objective, 'failures')).toEqual([
      expect.stringMatching(/8 of 24 trials failed, and no single parameter.*lost the GPU/),
    ]);
  });

  it('are passed over when there is just one', () => {
    const objective = (params, { id }) => (id === 5 ? NaN : bowl(params));
    expect(adviceOn({ space, budget: 20 }, objective, 'failures')).toEqual([]);
  });

  it('are all there is to say when nothing else happened', () => {
    expect(adviceOn({ space, budget: 8 }, () => crash('no data'))).toEqual([
      'Find out why trials fail. All 8 trials failed. The reason: “no data”',
    ]);
  });
});

describe('more trials', () => {
  const verdict = (options, objective) =>
    adviceOn(options, objective).flatMap((text) => /^More trials are (\w+)/.exec(text)?.[1] ?? []);

  it('are unlikely to help once the optimum is found', () => {
    const noise = noiseFrom(1);
    const objective = (params) => bowl(params) + 0.003 * noise();
    expect(verdict({ space, ...guided, budget: 50 }, objective)).toEqual(['unlikely']);
  });

  it('are likely to help while the optimum is far off', () => {
    const wide = { a: unit, b: unit, c: unit, d: unit, e: unit };
    const sum = (params) => Object.values(params).reduce((a, b) => a + b);
    expect(verdict({ space: wide, budget: 30 }, sum)).toEqual(['likely']);
  });

  it('are not on offer when the space is used up', () => {
    const options = { space: { x: int(1, 5) }, algorithm: 'grid', noise: 'none' };
    expect(adviceOn(options, ({ x }) => x, 'stop')).toEqual([expect.stringMatching(/is over/)]);
  });

  it('are likely to help while the front is growing', () => {
    const options = { space, objectives: { up: 'maximize', down: 'minimize' }, budget: 18 };
    expect(verdict(options, ({ x }) => ({ up: x, down: x }))).toEqual(['likely']);
  });
});

describe('early stopping', () => {
  /** Forty settings, of which those that are behind at step 2 stop there. */
  function stoppedEarly(early, final) {
    const settings = searched({ space: { x: unit } }, () => 0);
    const machine = emptyLike(settings.definition);
    for (const trial of settings.trials()) {
      const [first, score] = [early(trial.params.x), final(trial.params.x)];
      const curve = [
        { step: 2, score: first },
        { step: 16, score },
      ];
      const ending = first > 1.5 ? { state: 'stopped', curve: [curve[0]] } : { score, curve };
      replay(machine, { ...trial, ...ending });
    }
    return advise(machine).advice.map(({ kind }) => kind);
  }

  it('lets more trials be called useless where early scores foretell the end', () => {
    const kinds = stoppedEarly(
      (x) => 1 + x,
      (x) => Math.max(0.1, x),
    );
    expect(kinds).toContain('stop');
    expect(kinds).not.toContain('stopping');
  });

  it('does not where they say nothing of it', () => {
    const kinds = stoppedEarly(
      (x) => 1 + x,
      (x) => (x - 0.25) ** 2,
    );
    expect(kinds).not.toContain('stop');
  });

  it('is warned of where the early leaders end behind', () => {
    const kinds = stoppedEarly(
      (x) => 1 + x,
      (x) => 1 - x,
    );
    expect(kinds).toContain('stopping');
    expect(kinds).not.toContain('stop');
  });
});

describe('runners-up', () => {
  const rivalsAfter = (budget) => {
    const noise = noiseFrom(1);
    return advise(searched({ space, budget }, () => 1 + 0.1 * noise())).rivals;
  };

  it('are not called as good on three scores', () => {
    expect(rivalsAfter(3)).toMatchObject({
      title: 'Not ruled out yet',
      note: expect.stringMatching(/^3 scores are too few/),
    });
  });

  it('are once the noise is known', () => {
    expect(rivalsAfter(30).title).toBe('As good, within noise');
  });
});

describe('limits', () => {
  const objective = ({ x, y }) => ({ score: x, bytes: 100 + y });

  it('that nothing meets are named', () => {
    expect(adviceOn({ space, limits: { bytes: { max: 50 } }, budget: 12 }, objective)).toEqual([
      expect.stringMatching(/^Loosen the limits.*bytes 100.*at most 50/),
    ]);
  });

  it('that are met are not', () => {
    const options = { space, limits: { bytes: { max: 200 } }, budget: 12 };
    expect(adviceOn(options, objective, 'limits')).toEqual([]);
  });
});
