// 'stosoo/report' in Node. The types and their documentation here serve a page as well.
import { node } from '../platform/node.js';
import { showReportOn, type ShownReport } from './show.js';
import type { Source } from './source.js';

export { writeReport } from './write.js';

/** An element of a page. Spelled out, so that a project for Node needs no types of the DOM. */
interface PageElement {
  readonly tagName: string;
}

/**
 * In a page, puts the report into an element in place of its content, and keeps it up to date. A
 * stored study that does not exist yet is waited for.
 *
 * @example
 * await showReport({ storage: 'indexeddb://runs' }, document.querySelector('#report'));
 * await tuneModel({ ...options, storage: 'indexeddb://runs' });
 */
export function showReport(source: Source, element: PageElement | null): Promise<ShownReport> {
  return showReportOn(node, source, element as Element);
}
