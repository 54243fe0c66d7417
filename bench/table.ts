// How the time and memory to load a data file grow with its size: npm run bench:table
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import seedrandom from 'seedrandom';

const COLUMNS = 50;
const SIZES = [25_000, 50_000, 100_000, 200_000];

/** A fifth of the columns hold categories, and one number in fifty is missing. */
function makeCsv(rows: number, delimiter: string, show: (value: number) => string): string {
  const random = seedrandom('table');
  const cell = (column: number) => {
    if (column % 5 === 0) return `kind ${'abcdefgh'[Math.floor(8 * random())]}`;
    return random() < 0.02 ? 'NA' : show(10 ** (column % 5) * random());
  };
  const line = (make: (column: number) => string) =>
    Array.from({ length: COLUMNS }, (_, column) => make(column)).join(delimiter);
  return [line((column) => `c${column}`), ...Array.from({ length: rows }, () => line(cell))].join(
    '\n',
  );
}

const dist = (path: string) => JSON.stringify(new URL(`../dist/${path}.js`, import.meta.url).href);

/** Everything that happens before the first trial, other than loading tfjs. */
const LOAD = `
  import { readTable } from ${dist('src/files/read-table')};
  import { findClues } from ${dist('tuners/table/clues')};
  import { datasetOf, fingerprint } from ${dist('tuners/table/dataset')};
  import { planFor } from ${dist('tuners/table/plan')};
  import { encode } from ${dist('tuners/table/preprocessing')};
  const start = performance.now();
  const dataset = datasetOf(await readTable(process.argv[1]), { target: 'c0' });
  const plan = planFor(dataset);
  findClues(dataset);
  fingerprint(dataset);
  encode(plan.inputs, dataset.features, plan.train);
  console.log((performance.now() - start) / 1000, process.resourceUsage().maxRSS / 1024);`;

const folder = mkdtempSync(join(tmpdir(), 'stosoo-bench-'));

/** In a process of its own, so that the peak memory is this file's alone. */
function measure(form: string, rows: number, content: string | Buffer) {
  const file = join(folder, 'data.csv');
  writeFileSync(file, content);
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', LOAD, file]);
  const [seconds, memory] = output.toString().split(' ').map(Number);
  const megabytes = statSync(file).size / 1e6;
  console.log(
    `| ${form} | ${rows.toLocaleString('en')} | ${megabytes.toFixed(0)} MB | ` +
      `${seconds.toFixed(1)} s | ${memory.toFixed(0)} MB |`,
  );
  return { seconds, memory };
}

try {
  console.log(`| ${COLUMNS} columns | Rows | File | Time | Peak memory |\n|---|--:|--:|--:|--:|`);
  const runs = SIZES.map((rows) =>
    measure(
      'plain',
      rows,
      makeCsv(rows, ',', (x) => x.toFixed(4)),
    ),
  );
  const german = new Intl.NumberFormat('de', {
    minimumFractionDigits: 2,
    maximumFractionDigits: 2,
  });
  const text = makeCsv(100_000, ';', (value) => german.format(value));
  measure('UTF-16, 1.234,56', 100_000, Buffer.from(`\uFEFF${text}`, 'utf16le'));

  const growth = (key: 'seconds' | 'memory') => (runs.at(-1)![key] / runs[0][key]).toFixed(1);
  console.log(
    `\n${SIZES.at(-1)! / SIZES[0]} times the rows take ${growth('seconds')} times the time ` +
      `and ${growth('memory')} times the memory.`,
  );
} finally {
  rmSync(folder, { recursive: true });
}
