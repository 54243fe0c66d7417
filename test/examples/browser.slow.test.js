import { expect, test } from 'vitest';
import { useChromium } from '../browser/tabs.js';
import { accuracyIn, useExample } from './page.js';
import { readingOf } from './strokes.js';

const open = useChromium({ gpu: true });
const addressOf = useExample();

const reportIn = (tab) => tab.frameLocator('iframe');
const factsSay = (tab, hasText) => reportIn(tab).locator('.facts', { hasText }).waitFor();
const press = (tab, name) => tab.getByRole('button', { name }).click();

test('it survives a reload, pauses for a digit, reads what is drawn, and starts over', async () => {
  const tab = await open(addressOf('budget=500&epochs=8'));
  await reportIn(tab)
    .locator('.trials tr:not(.running) td:first-child:text-is("2")')
    .first()
    .waitFor();
  await tab.reload();
  // The first trials are still there, as the work of the tab from before the reload.
  await reportIn(tab)
    .getByText(/trials on 2 workers/)
    .waitFor();

  await press(tab, 'Use a test digit');
  expect(await accuracyIn(tab)).toBeGreaterThan(85);
  await tab.getByRole('button', { name: 'Resume' }).waitFor();
  let right = 0;
  for (let digit = 0; digit < 10; digit++) right += (await readingOf(tab, digit)) === `${digit}`;
  expect(right).toBeGreaterThanOrEqual(7);

  await tab.goto(addressOf('budget=1&epochs=8'));
  await accuracyIn(tab);
  await Promise.all([tab.waitForEvent('load'), press(tab, 'Start over')]);
  await factsSay(tab, /· 1 trial$/);
});

test("it trains on WebGL's software renderer", async () => {
  const tab = await open(addressOf('backend=webgl&budget=2&epochs=1'));
  expect(await accuracyIn(tab)).toBeGreaterThan(40);
  await press(tab, 'Use a test digit');
  expect(await tab.textContent('#guess')).toMatch(/^\d$/);
  await factsSay(tab, '· 2 trials');
});
