import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from '../chromium.js';

/**
 * Returns `visit(url, options)`, which resolves to a fully drawn page. The test then fails on any
 * error in that page's console, and on any request for another address than its own.
 */
export function useBrowser() {
  let browser;
  let page;
  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
    page.setDefaultTimeout(60_000);
  });
  afterAll(() => browser?.close());

  return async (url, { width = 1100, colorScheme = 'light' } = {}) => {
    const faults = [];
    const own = url.startsWith('file:') ? url : new URL(url).origin;
    page.on('console', (message) => faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on('dialog', (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    page.on('request', (request) => request.url().startsWith(own) || faults.push(request.url()));
    onTestFinished(async () => {
      await page.removeAllListeners();
      await page.goto('about:blank');
      expect(faults).toEqual([]);
    });
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    await page.goto(url);
    if ((await page.locator('#data').count()) > 0) await drawn(page);
    return Object.assign(page, { faults });
  };
}

export const drawn = (page) => page.waitForSelector('body[aria-busy=false]');

export const figure = (page, title) => page.locator(`figure[aria-label="${title}"]`);

/** The titles of the charts on show. */
export const titles = (page) =>
  page.locator('figure[aria-label]:not([hidden]) h3').allTextContents();
