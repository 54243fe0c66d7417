import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createSearch, InputError, restoreSearch } from '../../src/browser.ts';
import { ALGORITHMS } from '../../src/search/algorithms/registry.js';
import { OPTIONS, play } from './fixtures/saved-1.js';

const { constraint } = OPTIONS;
const seen = (search) => [search.trials(), search.status(), search.best()];

/** As a JSON store that orders keys in its own way gives it back. */
const reordered = (saved) =>
  JSON.parse(JSON.stringify(saved), (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value,
  );

test.each(ALGORITHMS)('%s goes on after a restore as if it had never stopped', (name) => {
  const semiMetric = { scale: 2, exponent: 1 };
  const algorithm = name === 'stochastic-doo' ? { name, semiMetric } : name;
  const whole = createSearch({ ...OPTIONS, algorithm });
  let restored = createSearch({ ...OPTIONS, algorithm });
  for (const through of [JSON.stringify, reordered, (saved) => saved]) {
    for (const search of [whole, restored]) play(search, 7);
    restored = restoreSearch(through(restored.save()), { constraint });
    expect(seen(restored)).toEqual(seen(whole));
  }
  expect(new Set(whole.trials().map(({ state }) => state)).size).toBe(5);
});

test.each(JSON.parse(readFileSync(new URL('fixtures/saved-1.json', import.meta.url))))(
  'a search that was saved in format 1 comes back whole, and goes on: %#',
  ({ saved, trials }) => {
    const search = restoreSearch(saved, { constraint });
    expect(search.trials()).toEqual(trials);
    play(search, 3);
    expect(search.status().asked).toBe(23);
    expect(search.best().params.x).toBeGreaterThan(0.1);
  },
);

describe('restoreSearch refuses', () => {
  const search = createSearch({ ...OPTIONS, algorithm: 'random' });
  play(search, 3);
  const saved = search.save();
  const text = JSON.stringify(saved);

  test.each([
    [undefined, 'expected what search.save() returned'],
    [null, 'got null'],
    [String(saved), "JSON.stringify of that, got '[object Object]'"],
    [search.trials(), 'expected what'],
    [text.slice(0, -9), 'cut short or changed'],
    [text.replace('"id":2', '"id":3'), 'cut short or changed'],
    [{ ...saved, events: undefined }, 'cut short or changed'],
    [{ ...saved, format: 2 }, 'a newer version'],
  ])('what is not a whole saved search: %#', (given, message) => {
    expect(() => restoreSearch(given, { constraint })).toThrow(InputError);
    expect(() => restoreSearch(given, { constraint })).toThrow(message);
  });

  test('a constraint that is missing, or new', () => {
    expect(() => restoreSearch(saved)).toThrow('Pass it again');
    const free = createSearch({ ...OPTIONS, constraint: undefined }).save();
    expect(() => restoreSearch(free, { constraint })).toThrow('without a constraint');
  });
});
