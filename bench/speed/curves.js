// Times asks and reports apart, in a fresh process, on noisy curves of 30 steps in five dimensions.
// `from` is a module to time in place of this package, such as another release's.
const { budget, from = 'stosoo' } = JSON.parse(process.argv[2]);
const { createSearch, float } = await import(from);

const STEPS = 30;
const space = Object.fromEntries([0, 1, 2, 3, 4].map((d) => [`x${d}`, float(0, 1)]));
const search = createSearch({ space, direction: 'minimize', budget, seed: 1 });

/** For each trial, the milliseconds of its ask and of its reports, and how many reports it made. */
const trials = [];
for (let id = 1; id <= budget; id++) {
  const start = performance.now();
  const trial = search.ask();
  const asked = performance.now();
  const bowl = Object.values(trial.params).reduce((sum, x) => sum + (x - 0.3) ** 2, 0);
  const scoreAt = (step) => bowl + 1 / step + 0.025 * Math.sin(trial.seed * step);
  let [step, stopped] = [0, false];
  while (step < STEPS && !stopped)
    stopped = search.report(trial, ++step, scoreAt(step), { lastStep: STEPS });
  trials.push({ ask: asked - start, reports: performance.now() - asked, steps: step });
  if (!stopped) search.tell(trial, scoreAt(STEPS));
}
console.log(JSON.stringify(trials));
