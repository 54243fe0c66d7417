/* global lib */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project } from '../cli/driver.js';
import { useTabs } from './tabs.js';

const open = useTabs('test/browser/report.page.js');

async function downloaded(tab, start) {
  const [download] = await Promise.all([tab.waitForEvent('download'), start()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') };
}

const dataIn = (html) => JSON.parse(/id="data">(.*)<\/script>/.exec(html)[1]);

test('a report in an element waits for its study, follows it, and shares no style', async () => {
  const tab = await open();
  await tab.addStyleTag({ content: 'h1, p { color: rgb(255, 0, 0) !important }' });
  await tab.evaluate(async () => {
    document.body.innerHTML = '<h2>Mine</h2><div>Loading</div>';
    window.shown = await lib.showReport(lib.PLACE, document.querySelector('div'));
  });
  const report = tab.frameLocator('iframe');
  await report.getByText('Waiting for the study to start').waitFor();

  await tab.evaluate(() => lib.run(2));
  await report.locator('.facts', { hasText: '2 trials' }).waitFor();
  await report.getByLabel('Filter').fill('trial>3');
  const best = await tab.evaluate(() => lib.run(5));
  await report.getByText('2 matching trials').waitFor();
  expect(JSON.parse(await report.locator('.copy code').textContent())).toEqual(best.params);

  const styleOf = (element) => {
    const { color, fontSize } = getComputedStyle(element);
    return { color, fontSize };
  };
  expect((await report.locator('h1').evaluate(styleOf)).color).not.toBe('rgb(255, 0, 0)');
  expect(await tab.locator('h2').evaluate(styleOf)).toEqual({
    color: 'rgb(0, 0, 0)',
    fontSize: '24px',
  });

  // The frame is as high as the report, so its links scroll the page.
  await report.getByRole('link', { name: 'Trials' }).click();
  await tab.waitForFunction(() => scrollY > 1000);

  const saved = await downloaded(tab, () => report.getByText('Save report').click());
  expect([saved.name, dataIn(saved.text).best]).toEqual(['bowl-report.html', best]);

  await tab.evaluate(() => window.shown.close());
  expect(await tab.innerHTML('div')).toBe('');
});

test('a study that is exported from a page is imported by the command line, whole', async () => {
  const tab = await open();
  const best = await tab.evaluate(() => lib.run(4));
  await tab.evaluate(() => void lib.showReport(lib.PLACE, document.body));
  const button = tab.frameLocator('iframe').getByText('Export study');
  const { name, text } = await downloaded(tab, () => button.click());

  const { run, json } = project({ [name]: text });
  expect(await run('import', 'bowl.json')).toMatchObject({ code: 0 });
  const trials = await json('trials', '--name', 'bowl', '--format', 'json');
  expect(trials.map(({ curve }) => curve.length)).toEqual([60, 60, 60, 60]);
  expect((await json('best', '--json')).best.params).toEqual(best.params);
});

test("under a page's Content-Security-Policy, the frame names the script that it must allow", async () => {
  const showUnder = async (policy) => {
    const tab = await open();
    await tab.evaluate(async (content) => {
      const meta = document.createElement('meta');
      document.head.append(Object.assign(meta, { httpEquiv: 'Content-Security-Policy', content }));
      await lib.showReport(lib.createSearch({ ...lib.OPTIONS, budget: 1 }), document.body);
    }, policy);
    return tab;
  };
  const strict = await showUnder("script-src 'self'");
  const [hash] = /'sha256-.*'/.exec(
    await strict.frameLocator('iframe').getByText('must allow').textContent(),
  );
  await expect.poll(() => strict.faults).toEqual([expect.stringContaining('script-src')]);
  strict.faults.length = 0;
  const allowing = await showUnder(`script-src 'self' ${hash}`);
  await allowing.frameLocator('iframe').getByText('No trial has run yet').waitFor();
});

test('a plain search is followed too, and writeReport downloads it', async () => {
  const tab = await open();
  await tab.evaluate(async () => {
    window.search = lib.createSearch({ ...lib.OPTIONS, budget: { steps: 50 } });
    await lib.showReport(window.search, document.body);
  });
  const report = tab.frameLocator('iframe');
  await report.getByText('No trial has run yet').waitFor();
  await tab.evaluate(() => void window.search.report(window.search.ask(), 7, 0.5));
  await report.getByText('7 of 50 steps').waitFor();

  const saved = await downloaded(tab, () => tab.evaluate(() => lib.writeReport(window.search)));
  expect([saved.name, dataIn(saved.text).trials.length]).toEqual(['stosoo-report.html', 1]);
});

test('what a page cannot show is refused', async () => {
  const tab = await open();
  const messages = await tab.evaluate(() =>
    Promise.all(
      [
        lib.showReport(lib.PLACE, document.querySelector('#missing')),
        lib.showReport({ storage: 'stosoo.db' }, document.body),
        lib.showReport([], document.body),
      ].map((call) => call.catch(({ message }) => message)),
    ),
  );
  expect(messages).toEqual([
    expect.stringContaining('expected an element of the page, got null'),
    expect.stringContaining('indexeddb://'),
    expect.stringContaining('expected a search, a study'),
  ]);
});
