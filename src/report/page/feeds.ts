import type { FrameRequest, News } from '../data.js';
import { h } from './dom.js';
import type { Feed } from './follow.js';

/** The dashboard that served this page. */
export function dashboardFeed(): Feed {
  return {
    links: [h('a', { href: './' }, 'All studies')],
    async ask(version) {
      const headers = { accept: 'application/json', 'if-none-match': `"${version}"` };
      try {
        const response = await fetch(location.href, { headers });
        if (response.status === 304) return {};
        if (response.status === 404) return { trouble: 'This study is gone' };
        return { fresh: (await response.json()) as News['fresh'] };
      } catch {
        return { trouble: 'Out of touch, trying again' };
      }
    },
  };
}

/** The user's page, in which this one is a frame as high as its content. */
export function frameFeed(): Feed {
  const send = (request: FrameRequest, ...ports: MessagePort[]) =>
    parent.postMessage(request, '*', ports);
  const fit = () => send({ type: 'height', pixels: document.documentElement.offsetHeight });
  new ResizeObserver(fit).observe(document.documentElement);
  // While a frame is out of sight, it is told of no changes in size.
  new MutationObserver(fit).observe(document.body, { attributeFilter: ['aria-busy'] });
  // Here, a link to `#trials` would load the user's page into the frame.
  document.addEventListener('click', (event) => {
    const id = (event.target as Element).closest('nav a')?.getAttribute('href')?.slice(1);
    if (id === undefined) return;
    event.preventDefault();
    document.getElementById(id)!.scrollIntoView();
  });

  const saver = (what: 'report' | 'study', text: string) =>
    h('button', { type: 'button', onclick: () => send({ type: 'save', what }) }, text);
  return {
    links: [saver('report', 'Save report'), saver('study', 'Export study')],
    ask: (version) =>
      new Promise((resolve) => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = ({ data }: MessageEvent<News>) => {
          port1.close();
          resolve(data);
        };
        send({ type: 'news', version }, port2);
      }),
  };
}
