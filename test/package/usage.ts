// What has come since first-release/usage.ts. It fails to compile when a type is wrong or is `any`.
import * as tf from '@tensorflow/tfjs';
import { choice, createSearch, float, ordered, restoreSearch, shares, tune } from 'stosoo';
import type { AnyParams, AnySpace, Parameter, Params, Space, Trial } from 'stosoo';
import { tuneModel } from 'stosoo/tfjs';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** Compiles only if the value is exactly of type `T`. */
function is<T>() {
  return function <A>(value: A, verdict: Same<A, T>) {
    return Number(verdict && value);
  };
}

const space = {
  l2: float(1e-6, 1, { log: true, zero: true }),
  sizes: choice([[64], [64, 32]]),
  mix: shares(['web', 'code']),
};

const search = createSearch({ space, direction: 'minimize', budget: { steps: 600 }, until: 0.1 });
const trial = search.ask()!;
is<number>()(trial.params.mix.web, true);
is<64>()(trial.params.sizes[0], true);
search.tell(trial, { score: 1, checkpoint: 'runs/1' }, { seconds: 2 });
search.retract(trial, 'no data');
search.retry(trial);
restoreSearch(search.save()).ask();

export async function callbacks() {
  await tune({
    space,
    direction: 'minimize',
    budget: { seconds: 60 },
    retries: 1,
    learnFrom: ['january', { storage: 'old.db', name: 'february' }, search.trials()],
    from: { name: 'old', fill: { l2: 0 } },
    constraint: ({ l2 }) => is<number>()(l2, true) > 0,
    objective: ({ l2 }, { seed }) => is<number[]>()([l2, seed], true),
    onTrial: ({ trial: { params } }) => void is<number>()(params.l2, true),
  });

  const base = { space, budget: 3, x: [[1]], y: [1], build: () => tf.sequential() };
  await tuneModel({
    ...base,
    epochs: ({ l2 }) => is<number>()(l2, true),
    callbacks: {
      onEpochEnd: async (epoch, logs) =>
        void is<{ epoch: number; logs: tf.Logs | undefined }>()({ epoch, logs }, true),
    },
  });
  await tuneModel({
    ...base,
    callbacks: [
      { onBatchEnd: (batch) => void is<number>()(batch, true) },
      tf.callbacks.earlyStopping(),
    ],
  });
  await tuneModel({
    ...base,
    callbacks: ({ l2 }) => ({
      onEpochBegin: (epoch) => void is<number[]>()([epoch, l2], true),
    }),
  });
}

// @ts-expect-error There is no such unit.
createSearch({ space, direction: 'minimize', budget: { epochs: 600 } });
// @ts-expect-error A search goes on until a score, or until it has converged.
createSearch({ space, direction: 'minimize', budget: 1, until: 'done' });

// Shares, lists and objects are typed, and a trial's copy is its own to change.
const kinds = {
  widths: ordered([[64], [64, 32]]),
  schedule: choice([{ kind: 'flat' }, { kind: 'cosine', warmUp: 5 }]),
  skip: choice([true, false], { when: { widths: [[64, 32]] } }),
  l2: float(1e-6, 1, { log: true, zero: true }),
  mix: shares(['web', 'code']),
  weights: shares(10),
} satisfies AnySpace;
export const kindsTuned = tune({
  space: kinds,
  direction: 'minimize',
  budget: 5,
  objective({ widths, schedule, mix, weights, l2, skip }) {
    const lists: number[][] = [widths, weights];
    const warmUp: number = schedule.kind === 'cosine' ? schedule.warmUp : 0;
    // @ts-expect-error There is no such share.
    void mix.books;
    // @ts-expect-error It exists only for the deeper network.
    const always: boolean = skip;
    return lists.length + warmUp + mix.web + l2 + Number(always);
  },
});
const literal = createSearch({
  direction: 'minimize',
  budget: 5,
  space: { a: { type: 'choice', values: [[1], [1, 2]] }, m: { type: 'shares', of: ['x', 'y'] } },
});
literal.add({ a: [1, 2], m: { x: 1, y: 0 } }, 1);
export const anySetting: Params<AnySpace> = { a: [1], m: { x: 1 } };
const widths: number[][] = [[1], [2, 3]];
export const w: number[] = createSearch({
  direction: 'minimize',
  budget: 5,
  space: { w: choice(widths) },
}).ask()!.params.w;

// Code that walks a space of plain values need know of no others.
export function plainValues(parameter: Parameter): readonly (string | number | boolean | null)[] {
  switch (parameter.type) {
    case 'float':
    case 'int':
      return [parameter.low, parameter.high];
    case 'ordered':
    case 'choice':
      return parameter.values;
  }
}
export function firstOf(
  space: Space,
): Record<string, string | number | boolean | null | undefined> {
  const trial: Trial = createSearch({ space, direction: 'minimize', budget: 1 }).ask()!;
  return trial.params satisfies AnyParams;
}
export const parsed: AnyParams = createSearch({
  space: JSON.parse('{}'),
  direction: 'minimize',
  budget: 1,
}).ask()!.params;
export function generic<S extends Space>(space: S): Params<S> {
  return createSearch({ space, direction: 'minimize', budget: 1 }).ask()!.params;
}
