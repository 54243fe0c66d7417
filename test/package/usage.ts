// What has come since first-release/usage.ts. It fails to compile when a type is wrong or is `any`.
import * as tf from '@tensorflow/tfjs';
import { choice, createSearch, float, restoreSearch, shares, tune } from 'stosoo';
import { tuneModel } from 'stosoo/tfjs';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** Compiles only if the value is exactly of type `T`. */
const is =
  <T>() =>
  <A>(value: A, verdict: Same<A, T>) =>
    Number(verdict && value);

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
