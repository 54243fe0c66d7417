import { script, scriptSource, style } from '#dist/src/report/assets.js';
import type { PageData } from './data.js';

export const DEFAULT_FILE = 'stosoo-report.html';

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The report as one self-contained page. Given a `version`, it follows the dashboard that serves it. */
export function reportHtml(data: PageData, version?: string): string {
  // Without a literal `<`, nothing in the data can end the element that holds it.
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  const live = version === undefined ? '' : ` data-version="${escapeHtml(version)}"`;
  const body = `<noscript><p class="note">This report needs JavaScript.</p></noscript>
<script type="application/json" id="data"${live}>${json}</script>`;
  const title = [data].flat().map(({ name = 'Tuning report' }) => name);
  return pageHtml(title.join(' against '), body, { scripted: true });
}

/** The report with no data, for a frame that gets it from the page around it. */
export function frameHtml(): string {
  const body = `<p class="note" id="waiting">To show the report, this page’s Content-Security-Policy must allow
the script ${scriptSource} and inline styles.</p>`;
  return pageHtml('Tuning report', body, { scripted: true, framed: true });
}

/** A page that may run the report's script and no other, and can reach no other host. */
export function pageHtml(
  title: string,
  body: string,
  { scripted = false, framed = false } = {},
): string {
  const policy = [
    "default-src 'none'",
    `script-src ${scripted ? scriptSource : "'none'"}`,
    "style-src 'unsafe-inline'",
    'img-src data:',
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'self'",
  ];
  return `<!doctype html>
<html lang="en"${framed ? ' class="framed"' : ''}>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<title>${escapeHtml(title)} · stosoo</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<style>${style}</style>
</head>
<body>
${body}
${scripted ? `<script>${script}</script>` : ''}
</body>
</html>
`;
}

const ICON =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9" fill="#2f6fd0">' +
  '<path opacity=".3" d="M0 0h9v9H0z"/><path opacity=".5" d="M3 0h3v9H3z"/><path d="M3 3h3v3H3z"/></svg>';
