// Signs that the test score will flatter the model. All rest on one measure: how much more alike
// the target is in rows that are neighbours by a column than in rows picked at random.
import { show } from '../../src/input/errors.js';
import type { Dataset } from './dataset.js';
import { isTimeOfDay } from './dates.js';
import { spaced } from './infer.js';
import { shuffle } from './parts.js';
import { distinct, present, type Values } from './values.js';

/**
 * 0 is chance, and 1 is a column that settles the target. Any useful category has some likeness,
 * so one that is not named like a group needs more.
 */
const LIKENESS = { leak: 0.95, unnamedGroup: 0.4, dependence: 0.1 };

/** Chance alone gives a likeness of about 1/√pairs. */
const STANDARD_ERRORS = 3;

/** With fewer unlike pairs to expect, as when a class has two rows, a perfect match may be luck. */
const LEAST_UNLIKE = 8;

const SAMPLE_ROWS = 5000;

/** With fewer values, a column is a kind of thing, and new rows will be of the same kinds. */
const MANY_GROUPS = 20;
const GROUP_NAME =
  /(^|[^a-z])(id|(patient|subject|participant|person|user|customer|client|account|device|session)[ _.-]?(id|no|number|name|code|#)?)$/i;

/** Warnings of columns that give the target away, and of rows that a shuffle should not part. */
export function findClues({ target, features, unused, rows, split }: Dataset): string[] {
  const sample = shuffle(rows, 0).slice(0, SAMPLE_ROWS);
  const likeness = likenessOf(target, sample);
  const [name, quoted] = [show(target.name), (column: Values) => show(column.name)];

  const leaking = features
    // A smooth series is no leak, but a date that only some rows have may be.
    .filter(({ kind, values }) => kind !== 'date' || values.includes(NaN))
    .filter((column) => {
      const { value, pairs, expected } = likeness(column, column.kind === 'category');
      return value >= LIKENESS.leak && pairs >= sample.length / 2 && expected >= LEAST_UNLIKE;
    });
  const leaks = leaking.map(
    (column) =>
      `${quoted(column)} alone predicts ${name} almost perfectly. If it is not known ` +
      `beforehand, it gives the answer away and the scores mean nothing: add --ignore ${quoted(column)}.`,
  );
  if (split) return leaks;

  const depends = (column: Values, inGroups: boolean) => {
    const { value, pairs } = likeness(column, inGroups);
    const isUnnamed = inGroups && !GROUP_NAME.test(spaced(column.name));
    const least = isUnnamed ? LIKENESS.unnamedGroup : LIKENESS.dependence;
    return value > Math.max(least, STANDARD_ERRORS / Math.sqrt(pairs));
  };
  const columns = [...unused, ...features];
  const time = columns.find(
    (column) => isTime(column) && !leaking.includes(column) && depends(column, false),
  );
  const group = columns.find((column) => isGroup(column) && depends(column, true));
  const advice = [
    time &&
      `Rows close in ${quoted(time)} have a similar ${name}, so shuffled test rows flatter a ` +
        `model of the future. To test on the latest rows, add --split-by-time ${quoted(time)}.`,
    group &&
      `Rows with the same ${quoted(group)} have a similar ${name}. If the model is for new ones, ` +
        `shuffled test rows flatter it: add --split-by-group ${quoted(group)}.`,
  ];
  return [...leaks, ...advice.filter((text) => text !== undefined)];
}

function isTime({ kind, name, values }: Values): boolean {
  // A time of day does not order the rows.
  if (kind === 'date') return !present(values).every(isTimeOfDay);
  return kind === 'number' && /^year$/i.test(name) && distinct(values, 4).length > 4;
}

function isGroup({ kind, name, values }: Values): boolean {
  const isNamed = GROUP_NAME.test(spaced(name)) && present(values).every(Number.isInteger);
  if (kind === 'date' || (kind === 'number' && !isNamed)) return false;
  const groups = distinct(values).length;
  return groups > (isNamed ? MANY_GROUPS / 2 : MANY_GROUPS) && groups <= 0.6 * values.length;
}

/**
 * For numbers this is Chatterjee's rank correlation (2021), scaled so that it can reach 1. Classes
 * are a distance of 1 apart. `inGroups` takes only neighbours with the same value.
 */
function likenessOf(target: Values, shuffled: number[]) {
  const count = shuffled.length;
  const places = [...shuffled.keys()];
  const sortedBy = ({ values }: Values) => {
    const keys = shuffled.map((row) => (Number.isNaN(values[row]) ? Infinity : values[row]));
    return { keys, order: places.toSorted((a, b) => keys[a] - keys[b] || 0) };
  };

  const { keys, order } = sortedBy(target);
  const ranks = new Float64Array(count);
  order.forEach((place, at) => {
    ranks[place] = keys[place] === keys[order[at - 1]] ? ranks[order[at - 1]] : at / count;
  });
  const distance = (a: number, b: number) =>
    target.kind === 'category' ? Number(keys[a] !== keys[b]) : Math.abs(ranks[a] - ranks[b]);
  const walk = (path: number[], counts: (a: number, b: number) => boolean = () => true) => {
    let [sum, pairs] = [0, 0];
    for (let at = 1; at < count; at++) {
      if (!counts(path[at - 1], path[at])) continue;
      sum += distance(path[at - 1], path[at]);
      pairs++;
    }
    return { mean: sum / pairs, pairs };
  };
  const [chance, least] = [walk(places).mean, walk(order).mean];

  return (column: Values, inGroups: boolean) => {
    const by = sortedBy(column);
    const { mean, pairs } = walk(by.order, (a, b) => !inGroups || by.keys[a] === by.keys[b]);
    const room = chance - (inGroups ? 0 : least);
    return { value: (chance - mean) / room, pairs, expected: room * pairs };
  };
}
