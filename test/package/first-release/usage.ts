// Written for the first release, and compiled against the installed package.
// It fails to compile when a type is wrong or is `any`.
import type { Tensor } from '@tensorflow/tfjs';
import { choice, createSearch, float, int, openStudy, ordered, tune } from 'stosoo';
import type { Objective, Parameter, Params } from 'stosoo';
import { writeReport } from 'stosoo/report';
import { trainModel, tuneModel, type Scorer, type TuneModelOptions } from 'stosoo/tfjs';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const same = <A, B>(verdict: Same<A, B>) => verdict;

export const space = {
  rate: float(1e-5, 1, { log: true }),
  batch: ordered([16, 32]),
  optimizer: choice(['adam', 'sgd']),
  momentum: float(0, 1, { when: { optimizer: 'sgd' } }),
  nesterov: choice([true, false], { when: { optimizer: 'sgd' } }),
  layers: int(1, 3),
  second: int(8, 64, { when: { layers: [2, 3] } }),
};

const search = createSearch({ space, direction: 'minimize', budget: 1 });
const { params } = search.ask()!;
same<typeof params, Params<typeof space>>(true);
same<typeof params.rate, number>(true);
same<typeof params.batch, 16 | 32>(true);
same<typeof params.optimizer, 'adam' | 'sgd'>(true);
same<typeof params.momentum, number | undefined>(true);
same<typeof params.second, number | undefined>(true);
if (params.optimizer === 'sgd') {
  same<typeof params.momentum, number>(true);
  same<typeof params.nesterov, boolean>(true);
}

// With conditions, `params` must be a resolved type, or handing it on crashes the compiler.
export const rates = search.trials().map((trial) => trial.params.rate);
same<typeof rates, number[]>(true);
createSearch({
  space: { n: ordered([1, 2]), x: float(0, 1), y: float(0, 1, { when: { n: 2 } }) },
  direction: 'minimize',
  budget: 1,
  constraint: ({ n, x, y }) => n + x + (y ?? 0) > 0,
});

// What a user writes apart from the call has a type to name.
const widths: Record<string, Parameter> = {};
for (const layer of [1, 2]) widths[`width${layer}`] = int(8, 64);
const objective: Objective<Params<typeof space>> = ({ rate }, { seed }) => rate * seed;
const worstError: Scorer = (model, { x, y }) => (model.predict(x) as Tensor).sub(y as Tensor).max();

// A library can export what it gets back: its declarations need no name that is private to us.
export const loose = createSearch({ space: widths, direction: 'minimize', budget: 1 });
export const stored = () => openStudy({ storage: 'stosoo.db' });
export const tuned = () => tune({ space, direction: 'minimize', budget: 1, objective });
export async function retrained(options: TuneModelOptions<typeof space>) {
  const { front } = await tuneModel({ ...options, metric: worstError, direction: 'minimize' });
  return (await trainModel({ ...options, limits: { bytes: { max: 1 } } }, front[0])).metrics;
}

const knownResults = search.trials().filter(({ state }) => state === 'complete');
createSearch({ space, direction: 'minimize', budget: 1, knownResults });

export async function mistakes() {
  // @ts-expect-error The direction is required.
  createSearch({ space, budget: 1 });
  // @ts-expect-error There is no such algorithm.
  createSearch({ space, direction: 'minimize', budget: 1, algorithm: 'tpe' });
  // @ts-expect-error A score is a number.
  search.tell(1, '0.5');
  // @ts-expect-error There is no such parameter.
  await tune({ space, direction: 'minimize', budget: 1, objective: ({ rat }) => rat });
  // @ts-expect-error A model needs building.
  await tuneModel({ space, budget: 1 });
  // @ts-expect-error A report needs a study.
  await writeReport();
}
