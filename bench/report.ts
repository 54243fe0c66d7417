// How large a report is, and how soon it can be used. Needs Chromium.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { choice, float, int, tune } from 'stosoo';
import { writeReport } from 'stosoo/report';
import { launchChromium } from '../test/chromium.js';

const REPEATS = 3;
const EPOCHS = 20;

/** A study with all that makes a page heavy: curves, stopped and failed trials, and a timeline. */
function study(budget: number) {
  return tune({
    space: {
      learningRate: float(1e-5, 1, { log: true }),
      dropout: float(0, 0.6),
      units: int(8, 256, { log: true }),
      optimizer: choice(['adam', 'sgd']),
      momentum: float(0, 0.99, { when: { optimizer: 'sgd' } }),
    },
    direction: 'minimize',
    algorithm: 'random',
    earlyStopping: { reduction: 3 },
    budget,
    seed: 1,
    async objective({ learningRate, dropout, units }, trial) {
      if (learningRate > 0.5) return NaN;
      const noise = 0.02 * (trial.seed / 2 ** 31);
      const loss = 0.05 * (Math.log10(learningRate) + 3) ** 2 + dropout ** 2 + 4 / units + noise;
      // Every other trial runs to the end, so that there are many scores as well as many curves.
      for (let step = 1; step < EPOCHS && trial.id % 2 === 0; step++) {
        if (await trial.report(step, loss + 1 / step)) return undefined;
      }
      return loss;
    },
  });
}

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

const browser = await launchChromium();

/** Each time runs until the browser has painted. */
async function open(file: string) {
  const page = await browser.newPage();
  const painted = () =>
    page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
  const drawn = await seconds(async () => {
    await page.goto(pathToFileURL(file).href, { waitUntil: 'commit' });
    await page.waitForSelector('body[aria-busy=false]');
    await painted();
  });
  const firstPaint = await page.evaluate<number>(
    "performance.getEntriesByName('first-contentful-paint')[0].startTime / 1000",
  );
  const sort = await seconds(() =>
    page.evaluate("document.getElementById('sort-2').click()").then(painted),
  );
  const slider = page.getByLabel('After trial');
  await slider.focus();
  await painted();
  const replay = await seconds(() => page.keyboard.press('ArrowLeft').then(painted));
  await page.close();
  return { firstPaint, drawn, sort, replay };
}

const folder = mkdtempSync(join(tmpdir(), 'stosoo-bench-'));
try {
  const rows: Record<string, Record<string, number>> = {};
  for (const budget of [100, 10_000]) {
    const result = await study(budget);
    const file = join(folder, `${budget}.html`);
    const write = await seconds(() => writeReport(result, file));
    const runs: Awaited<ReturnType<typeof open>>[] = [];
    for (let i = 0; i < REPEATS; i++) runs.push(await open(file));
    const median = (name: keyof (typeof runs)[0]) =>
      runs.map((run) => run[name]).sort((a, b) => a - b)[REPEATS >> 1];
    const figures = {
      MB: statSync(file).size / 1e6,
      'write, s': write,
      'first paint, s': median('firstPaint'),
      'all drawn, s': median('drawn'),
      'sort, s': median('sort'),
      'replay step, s': median('replay'),
    };
    rows[`${budget} trials`] = Object.fromEntries(
      Object.entries(figures).map(([name, value]) => [name, Number(value.toFixed(2))]),
    );
  }
  console.table(rows);
  console.log(`Size with 100 trials / 1 MB: ${rows['100 trials'].MB}`);
  console.log(
    `All drawn with 10,000 trials / 3 s: ${(rows['10000 trials']['all drawn, s'] / 3).toFixed(2)}`,
  );
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
