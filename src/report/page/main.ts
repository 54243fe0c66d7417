// The script of the report's page.
import type { PageData } from '../data.js';
import { comparisonPage } from './compare/page.js';
import { h } from './dom.js';
import { dashboardFeed, frameFeed } from './feeds.js';
import { follow } from './follow.js';
import type { Page } from './page.js';
import { reportPage } from './report.js';
import { darkMode } from './shades.js';

const source = document.getElementById('data');
const version = source?.dataset.version;
const feed = !source ? frameFeed() : version ? dashboardFeed() : undefined;
const sign = h('span', { class: 'live', role: 'status' }, 'Live');
const waiting = document.getElementById('waiting');
let shown: { page: Page<PageData>; spaces: string } | undefined;

function show(data: PageData): Promise<void> {
  // The controls belong to one space, and a name can be given to a new study.
  const spaces = JSON.stringify([data].flat().map(({ definition }) => definition));
  if (shown?.spaces !== spaces) {
    const extras = feed ? [...feed.links, sign] : [];
    const page = Array.isArray(data) ? comparisonPage(extras) : reportPage(data, extras);
    shown = { page, spaces };
    document.body.replaceChildren(...page.elements, ...document.scripts);
  }
  return shown.page.show(data);
}

darkMode.addEventListener('change', () => void shown?.page.redraw());

let width = document.body.clientWidth;
let timer: number | undefined;
new ResizeObserver(() => {
  clearTimeout(timer);
  timer = window.setTimeout(() => {
    if (document.body.clientWidth === width) return;
    width = document.body.clientWidth;
    void shown?.page.redraw();
  }, 100);
}).observe(document.body);

async function start(): Promise<void> {
  if (source) {
    await show(JSON.parse(source.textContent) as PageData);
    document.getElementById(location.hash.slice(1))?.scrollIntoView();
  }
  if (waiting) waiting.textContent = '';
  if (!feed) return;
  await follow(feed, version, async ({ fresh, trouble, detail = '' }) => {
    if (fresh) await show(fresh.data);
    if (waiting && !shown) waiting.textContent = `Waiting for the study to start. ${detail}`;
    const text = trouble ?? 'Live';
    if (sign.textContent !== text) sign.textContent = text;
    sign.title = detail;
    sign.classList.toggle('lost', trouble !== undefined);
  });
}

void start();
