import type { StudySummary } from '../../study/stored.js';
import { formatDuration, spentText, studyPath } from '../format.js';
import { escapeHtml, pageHtml } from '../html.js';

/** The dashboard's front page: a storage's studies, the most recently changed first. */
export function listHtml(label: string, studies: readonly StudySummary[]): string {
  const sorted = studies.toSorted((a, b) => b.updatedAt - a.updatedAt);
  const rows = sorted.map(rowOf);
  const list =
    rows.length > 0
      ? `<ul class="studies">${rows.join('')}</ul>`
      : '<p class="note">There are no studies here yet. Start one with <code>stosoo tune</code>.</p>';
  return plainHtml('Studies', escapeHtml(label), comparer(sorted) + list);
}

function comparer(studies: readonly StudySummary[]): string {
  if (studies.length < 2) return '';
  const [first, second] = [0, 1].map((picked) => {
    const options = studies.map(({ name }, i) => {
      const text = escapeHtml(name);
      return `<option value="${text}"${i === picked ? ' selected' : ''}>${text}</option>`;
    });
    return `<select name="name">${options.join('')}</select>`;
  });
  return `<form class="controls comparer" action="compare">
<label>Set ${first}</label><label>against ${second}</label><button>Compare</button></form>`;
}

export function problemHtml(title: string, message: string): string {
  const body = `<p class="note">${escapeHtml(message)}</p><p><a href="./">All studies</a></p>`;
  return plainHtml(title, '', body);
}

function plainHtml(title: string, subtitle: string, body: string): string {
  return pageHtml(
    title,
    `<header><p class="brand">stosoo</p><h1>${title}</h1><p class="facts">${subtitle}</p></header>` +
      `<main>${body}</main>`,
  );
}

function rowOf({ name, definition, status, updatedAt }: StudySummary): string {
  const { progress, running, failed, ended } = status;
  const facts = [
    definition.objectives.map((objective) => `${objective.direction} ${objective.name}`).join(', '),
    ...spentText(status),
    failed > 0 && `${failed} failed`,
    running > 0 ? `${running} unfinished` : ended && 'finished',
    `changed ${formatDuration(Math.max(0, Date.now() - updatedAt) / 1000)} ago`,
  ];
  return `<li><a href="${escapeHtml(studyPath(name))}">${escapeHtml(name)}</a>
<progress value="${progress}" aria-label="Budget spent"></progress>
<p class="facts">${escapeHtml(facts.filter(Boolean).join(' · '))}</p></li>`;
}
