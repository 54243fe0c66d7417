import { InputError, messageOf, show } from '../input/errors.js';
import type { Platform } from '../study/platform.js';
import type { FrameRequest, News } from './data.js';
import { download } from './download.js';
import { Follower } from './follower.js';
import { frameHtml, reportHtml } from './html.js';
import { placeOf, type Source, type Subject } from './source.js';

/** A report in an element of your page. */
export interface ShownReport {
  /** Takes the report out of the page, and lets go of its study. */
  close(): Promise<void>;
}

/**
 * The report is drawn in a frame of its own, so no style crosses either way. It has no access to the
 * page: it asks for news when it is ready for more, and the analysis is done here.
 */
export async function showReportOn(
  platform: Platform,
  source: Source,
  element: Element,
): Promise<ShownReport> {
  if (typeof document === 'undefined') {
    throw new InputError('showReport needs a page to draw in. Here, use writeReport.');
  }
  if (element?.nodeType !== Node.ELEMENT_NODE) {
    throw new InputError(
      `showReport: expected an element of the page, got ${show(element)}. Try document.querySelector('#report').`,
    );
  }
  const follower = new Follower(platform, 'showReport', source);
  // A stored study may be yet to start, so only its address must be right by now.
  const place = placeOf('showReport', source);
  if (place) await (await platform.openStorage(place.storage, { create: true })).close();
  else await follower.latest();

  const frame = frameFor(element);
  const window = element.ownerDocument.defaultView!;
  const listen = ({ source: sender, data, ports }: MessageEvent<FrameRequest>) => {
    if (!sender || sender !== frame.contentWindow) return;
    if (data.type === 'height') frame.style.height = `${data.pixels}px`;
    else if (data.type === 'save') void save(follower, data.what);
    else void newsSince(follower, data.version).then((news) => ports[0].postMessage(news));
  };
  window.addEventListener('message', listen);
  element.replaceChildren(frame);
  return {
    close() {
      window.removeEventListener('message', listen);
      frame.remove();
      return follower.close();
    },
  };
}

function frameFor(element: Element): HTMLIFrameElement {
  const frame = document.createElement('iframe');
  frame.title = 'Tuning report';
  frame.sandbox.add('allow-scripts', 'allow-downloads');
  frame.allow = 'clipboard-write *';
  frame.srcdoc = frameHtml();
  // A page that declares no colour scheme is light, whatever the reader prefers.
  const isPlain =
    getComputedStyle(element).colorScheme === 'normal' &&
    !document.querySelector('meta[name=color-scheme]');
  const colorScheme = isPlain ? 'light' : 'inherit';
  Object.assign(frame.style, { display: 'block', width: '100%', border: 0, colorScheme });
  return frame;
}

async function newsSince(follower: Follower, known: string | undefined): Promise<News> {
  try {
    const { version, data } = await follower.latest();
    return version === known ? {} : { fresh: { version, data } };
  } catch (error) {
    return { trouble: known === undefined ? 'Waiting' : 'Out of touch', detail: messageOf(error) };
  }
}

async function save(follower: Follower, what: 'report' | 'study'): Promise<void> {
  const { data, subject } = await follower.latest();
  const name = data.name === undefined || data.name === 'default' ? 'stosoo' : data.name;
  if (what === 'report') download(`${name}-report.html`, reportHtml(data), 'text/html');
  else download(`${name}.json`, studyJson(subject), 'application/json');
}

/** What `stosoo import` makes a study of. Unlike the report's, its curves are whole. */
function studyJson(subject: Subject): string {
  const { space, objectives, limits, noise } = subject.machine.definition;
  return JSON.stringify({
    name: subject.name,
    space,
    objectives: Object.fromEntries(objectives.map(({ name, direction }) => [name, direction])),
    limits,
    noise,
    trials: subject.trials(),
  });
}
