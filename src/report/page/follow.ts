import type { ReportData } from '../data.js';

const LEAST_WAIT_MS = 1000;
/** The dashboard often shares a machine with the training, so it rests this many times as long as it works. */
const REST = 5;

/** Asks the dashboard for news for as long as the page is open, and says in `sign` how that goes. */
export async function follow(
  version: string,
  sign: HTMLElement,
  show: (data: ReportData) => Promise<void>,
): Promise<never> {
  for (let worked = 0; ;) {
    await new Promise((resolve) => setTimeout(resolve, Math.max(LEAST_WAIT_MS, REST * worked)));
    if (document.hidden) continue;
    const start = performance.now();
    const headers = { accept: 'application/json', 'if-none-match': `"${version}"` };
    const response = await fetch(location.href, { headers }).catch(() => undefined);
    const news = response?.ok ? await readNews(response) : undefined;
    if (news) {
      version = news.version;
      await show(news.data);
    }
    const isLive = news !== undefined || response?.status === 304;
    const trouble = response?.status === 404 ? 'This study is gone' : 'Out of touch, trying again';
    const text = isLive ? 'Live' : trouble;
    if (sign.textContent !== text) sign.textContent = text;
    sign.classList.toggle('lost', !isLive);
    worked = isLive ? Math.min(6000, performance.now() - start) : 0;
  }
}

function readNews(response: Response) {
  const news = response.json() as Promise<{ version: string; data: ReportData }>;
  return news.catch(() => undefined);
}
