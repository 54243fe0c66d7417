// 'stosoo/report' in a page. See index.ts for the types.
import { InputError, show } from '../input/errors.js';
import { page } from '../platform/page.js';
import { analyse } from './analysis/analyse.js';
import { download } from './download.js';
import { DEFAULT_FILE, reportHtml } from './html.js';
import { showReportOn } from './show.js';
import { subjectOf, type Source } from './source.js';

export const showReport = (source: Source, element: Element) => showReportOn(page, source, element);

export async function writeReport(source: Source, file: unknown = DEFAULT_FILE): Promise<string> {
  if (typeof file !== 'string' || !file.trim()) {
    throw new InputError(`writeReport: the file must be a name to download, got ${show(file)}.`);
  }
  if (typeof document === 'undefined') {
    throw new InputError(
      "writeReport: a Web Worker cannot save files. Store the study in 'indexeddb://NAME', and call writeReport({ storage, name }) from the page.",
    );
  }
  download(file, reportHtml(analyse(await subjectOf(page, 'writeReport', source))), 'text/html');
  return file;
}
