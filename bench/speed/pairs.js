// Times ask plus tell in a fresh process, compilation included, on a noisy bowl in five dimensions.
import { createSearch, float } from 'stosoo';

const { algorithm, budget, seed } = JSON.parse(process.argv[2]);
const space = Object.fromEntries([0, 1, 2, 3, 4].map((d) => [`x${d}`, float(0, 1)]));
const search = createSearch({ space, direction: 'minimize', algorithm, budget, seed });

/** The milliseconds spent by the end of each hundredth of the budget. */
const marks = [];
const start = performance.now();
for (let trial; (trial = search.ask());) {
  const bowl = Object.values(trial.params).reduce((sum, x) => sum + (x - 0.3) ** 2, 0);
  search.tell(trial, bowl + (0.05 * trial.seed) / 2 ** 31);
  if (trial.id % (budget / 100) === 0) marks.push(performance.now() - start);
}
console.log(JSON.stringify({ marks, megabytes: process.resourceUsage().maxRSS / 1024 }));
