import fc from 'fast-check';
import { choice, float, int, ordered } from '../../src/browser.ts';
import { checkSpace } from '../../src/space/check.ts';
import { Cube } from '../../src/space/cube.ts';

export const cubeOf = (space) => new Cube(checkSpace(space));

/** One parameter of each kind, one of them conditional. */
export const mixed = {
  rate: float(1e-5, 1, { log: true }),
  dropout: float(0, 0.6, { step: 0.1 }),
  units: int(8, 256, { log: true }),
  batch: ordered([16, 32, 64]),
  optimizer: choice(['adam', 'sgd']),
  momentum: float(0, 0.99, { when: { optimizer: 'sgd' } }),
};

/** Least, at 0, for sgd with momentum 0.9, a rate of 0.01, dropout 0.2 and 64 units. */
export const mixedLoss = ({ rate, dropout, units, optimizer, momentum }) =>
  (Math.log10(rate) + 2) ** 2 / 4 +
  (dropout - 0.2) ** 2 +
  Math.log2(units / 64) ** 2 / 20 +
  (optimizer === 'sgd' ? (momentum - 0.9) ** 2 : 0.3);

const whole = (min, max) => fc.integer({ min, max });
const upTo = (n) => Array.from({ length: n }, (_, i) => `v${i}`);

const anyParameter = fc.oneof(
  fc.tuple(whole(-50, 50), whole(0, 900)).map(([low, width]) => float(low / 7, (low + width) / 7)),
  fc
    .tuple(whole(-9, 2), whole(0, 9))
    .map(([e, span]) => float(10 ** e, 10 ** (e + span), { log: true })),
  fc
    .tuple(whole(-9, 9), whole(0, 30))
    .map(([low, n]) => float(low / 10, (low + n) / 10, { step: 0.1 })),
  fc
    .tuple(whole(1, 9), whole(0, 40), whole(1, 4), fc.boolean())
    .map(([low, n, step, log]) => int(low, low + n * step, { step, log })),
  whole(1, 7).map((n) => ordered(upTo(n))),
  whole(1, 12).map((n) => choice(upTo(n))),
);

/** Up to five parameters, some of which may depend on a choice. */
export const anySpace = fc
  .array(fc.tuple(anyParameter, fc.boolean()), { minLength: 1, maxLength: 4 })
  .map((entries) => ({
    ...Object.fromEntries(
      entries.map(([parameter, conditional], i) => [
        `p${i}`,
        conditional ? { ...parameter, when: { kind: ['a', 'c'] } } : parameter,
      ]),
    ),
    ...(entries.some(([, conditional]) => conditional) && { kind: choice(['a', 'b', 'c', 'd']) }),
  }));
