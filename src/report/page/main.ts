// The script of the report's page.
import type { ReportData } from '../data.js';
import { h } from './dom.js';
import { follow } from './follow.js';
import { Page } from './page.js';
import { darkMode } from './shades.js';

const source = document.getElementById('data')!;
const data = JSON.parse(source.textContent) as ReportData;
const { version } = source.dataset;
const sign = h('span', { class: 'live', role: 'status' }, 'Live');

const page = new Page(data, version ? sign : undefined);
document.body.prepend(...page.elements);
void page.show().then(() => document.getElementById(location.hash.slice(1))?.scrollIntoView());

darkMode.addEventListener('change', () => void page.show());

const [header] = page.elements;
let width = header.clientWidth;
let timer: number | undefined;
new ResizeObserver(() => {
  clearTimeout(timer);
  timer = window.setTimeout(() => {
    if (header.clientWidth === width) return;
    width = header.clientWidth;
    void page.show();
  }, 100);
}).observe(header);

if (version) {
  const definition = JSON.stringify(data.definition);
  void follow(version, sign, async (news) => {
    // The controls belong to one space, and a name can be given to a new study.
    if (JSON.stringify(news.definition) === definition) await page.show(news);
    else location.reload();
  });
}
