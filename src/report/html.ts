import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { ReportData } from './data.js';

/** The page's script and style sheet, which scripts/build.js bundles. */
function asset(extension: 'js' | 'css'): string {
  const path = createRequire(import.meta.url).resolve(`#dist/src/report/page.${extension}`);
  return readFileSync(path, 'utf8');
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The report as one self-contained page. Given a `version`, it follows the dashboard that serves it. */
export function reportHtml(data: ReportData, version?: string): string {
  // Without a literal `<`, nothing in the data can end the element that holds it.
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  const live = version === undefined ? '' : ` data-version="${escapeHtml(version)}"`;
  const body = `<noscript><p class="note">This report needs JavaScript.</p></noscript>
<script type="application/json" id="data"${live}>${json}</script>`;
  return pageHtml(data.name ?? 'Tuning report', body, asset('js'));
}

/** A page that may run its own script and no other, and can reach no other host. */
export function pageHtml(title: string, body: string, script?: string): string {
  const hash = script && createHash('sha256').update(script).digest('base64');
  const policy = [
    "default-src 'none'",
    `script-src ${hash ? `'sha256-${hash}'` : "'none'"}`,
    "style-src 'unsafe-inline'",
    'img-src data:',
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<title>${escapeHtml(title)} · stosoo</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<style>${asset('css')}</style>
</head>
<body>
${body}
${script ? `<script>${script}</script>` : ''}
</body>
</html>
`;
}

const ICON =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9" fill="#2f6fd0">' +
  '<path opacity=".3" d="M0 0h9v9H0z"/><path opacity=".5" d="M3 0h3v9H3z"/><path d="M3 3h3v3H3z"/></svg>';
