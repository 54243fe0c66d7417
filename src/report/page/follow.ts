import type { News } from '../data.js';

const LEAST_WAIT_MS = 1000;
/** The report often shares a machine with the training, so it rests this many times as long as it works. */
const REST = 5;

/** Where a live page gets its data. */
export interface Feed {
  /** What has changed since this version of the data. */
  ask: (version: string | undefined) => Promise<News>;
  /** What the header offers. */
  links: HTMLElement[];
}

/** Asks for news for as long as the page is open, and hands over whatever comes. */
export async function follow(
  { ask }: Feed,
  version: string | undefined,
  take: (news: News) => Promise<void>,
): Promise<never> {
  for (;;) {
    const start = performance.now();
    const news = document.hidden && version ? undefined : await ask(version);
    version = news?.fresh?.version ?? version;
    if (news) await take(news);
    const worked = news?.trouble ? 0 : Math.min(6000, performance.now() - start);
    await new Promise((resolve) => setTimeout(resolve, Math.max(LEAST_WAIT_MS, REST * worked)));
  }
}
