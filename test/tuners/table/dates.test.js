import { expect, test } from 'vitest';
import { dateReadings, scanDates } from '../../../tuners/table/dates.js';

const days = (iso) => Date.parse(`${iso}Z`) / 86_400_000;
const scan = (cells, earlier) => scanDates(cells, new Set(), earlier);

test.each([
  ...[
    '2024-02-29',
    '2024/2/29',
    '20240229',
    '45351',
    '29.02.2024',
    '29.02.24',
    '29/2/2024',
    '29-Feb-24',
    '29 February 2024',
    'Feb 29, 2024',
  ].map((cell) => [cell, '2024-02-29T00:00']),
  ...[
    '2024-02-29T13:05:00.000Z',
    '2024-02-29 13:05+02:00',
    '29/02/2024 1:05 PM',
    '1709211900',
    '1709211900000',
  ].map((cell) => [cell, '2024-02-29T13:05']),
  ['2024-02', '2024-02-01T00:00'],
  ['Feb 2024', '2024-02-01T00:00'],
  ['31.12.69', '1969-12-31T00:00'],
  ['12:30 am', '1970-01-01T00:30'],
])('%s is %s', (cell, iso) => {
  expect(dateReadings(cell)[0]).toBeCloseTo(days(iso), 8);
});

test.each(['2023-02-29', '2024-13-01', '20240100', '25:30', '13:00 pm', '1.2.10', '2024'])(
  '%s is no date',
  (cell) => {
    expect(dateReadings(cell)).toEqual([NaN, NaN]);
  },
);

test('settles 01/02/2024 by its column, then by the training file, and never guesses', () => {
  const [january, february] = [days('2024-01-02T00:00'), days('2024-02-01T00:00')];
  expect(scan(['01/02/2024', 'NA', '13/02/2024'], 'month').values[0]).toBe(february);
  expect(scan(['01/02/2024', '02/13/2024']).values[0]).toBe(january);
  expect(scan(['01/02/2024'], 'month').values[0]).toBe(january);
  expect(scan(['01/01/2024', '01/02/2024']).fault).toMatchObject({ row: 1 });
  expect(scan(['13/02/2024', '02/13/2024']).fault.reason).toMatch(/another order/);
});
