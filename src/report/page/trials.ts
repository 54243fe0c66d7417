import { trialsToCsv } from '../../study/exchange/write.js';
import type { StudyTrial } from '../../study/types.js';
import { download } from '../download.js';
import { count, formatNumber, shorten } from '../format.js';
import { STATE_WORDS } from './charts/tips.js';
import { columnsOf, filtered, sorted, type Column } from './columns.js';
import { fill, h, labelled, picker, scroller } from './dom.js';
import type { Part, View } from './view.js';

const PAGE = 25;
const SHORT_NOTE = 100;

/** Every trial, a page at a time, with sorting, filters and a download. */
export class TrialTable implements Part {
  readonly element: HTMLElement;
  private readonly query = h('input', { type: 'search', oninput: () => this.turnTo(0) });
  private readonly state = picker(['any', ...Object.values(STATE_WORDS)]);
  private readonly table = h('table', { class: 'trials' });
  private readonly extent = h('p', { role: 'status' });
  private readonly back = h(
    'button',
    { type: 'button', onclick: () => this.turnTo(this.page - 1) },
    'Previous',
  );
  private readonly next = h(
    'button',
    { type: 'button', onclick: () => this.turnTo(this.page + 1) },
    'Next',
  );
  private readonly opened = new Set<string>();
  private order = { id: 'id', descending: false };
  private page = 0;
  private view!: View;
  private columns: Column[] = [];

  constructor() {
    this.state.addEventListener('input', () => this.turnTo(0));
    const save = h(
      'button',
      { type: 'button', class: 'last', onclick: () => this.download() },
      'Download CSV',
    );
    this.element = h(
      'div',
      { hidden: true },
      h(
        'div',
        { class: 'controls' },
        labelled('Filter', this.query),
        labelled('State', this.state),
        save,
      ),
      scroller('Trials', this.table),
      h('div', { class: 'controls pager' }, this.extent, this.back, this.next),
    );
  }

  draw(view: View): void {
    const { name, direction } = view.metric;
    this.view = view;
    this.columns = columnsOf(view);
    this.element.hidden = view.data.trials.length === 0;
    const example =
      view.complete.length > 0 && !/\s/.test(name)
        ? `${name}${direction === 'minimize' ? '<' : '>'}${formatNumber(view.shades.valueAt(0.5), 3)}`
        : 'trial>10';
    this.query.placeholder = `Any text, or ${example}`;
    this.turnTo(this.page);
  }

  private turnTo(page: number): void {
    const { view, columns, order } = this;
    const wanted = Object.keys(STATE_WORDS)[this.state.selectedIndex - 1];
    const all = view.data.trials;
    const matching = filtered(
      all.filter(({ state }) => !wanted || state === wanted),
      columns,
      this.query.value,
    );
    const rows = sorted(
      matching,
      columns.find(({ id }) => id === order.id) ?? columns[0],
      order.descending,
    );
    const last = Math.max(0, Math.ceil(rows.length / PAGE) - 1);
    this.page = Math.max(0, Math.min(page, last));
    const shown = rows.slice(this.page * PAGE, (this.page + 1) * PAGE);
    fill(
      this.table,
      h('thead', {}, h('tr', {}, ...columns.map((column, i) => this.heading(column, i)))),
      h('tbody', {}, ...shown.map((trial) => this.row(trial))),
    );
    const total =
      rows.length < all.length
        ? `${count(rows.length, 'matching trial')}`
        : count(all.length, 'trial');
    const from = this.page * PAGE;
    fill(this.extent, last > 0 ? `${from + 1}–${from + shown.length} of ${total}` : total);
    this.back.hidden = this.next.hidden = last === 0;
    // Unlike `disabled`, this lets a button keep the keyboard's focus.
    this.back.ariaDisabled = String(this.page === 0);
    this.next.ariaDisabled = String(this.page === last);
  }

  private heading({ id, name, descending = false }: Column, index: number): HTMLElement {
    const isSorted = id === this.order.id;
    const sort = () => {
      this.order = { id, descending: isSorted ? !this.order.descending : descending };
      this.turnTo(0);
    };
    return h(
      'th',
      {
        scope: 'col',
        'aria-sort': isSorted && (this.order.descending ? 'descending' : 'ascending'),
      },
      h('button', { type: 'button', id: `sort-${index}`, onclick: sort }, name),
    );
  }

  private row(trial: StudyTrial): HTMLElement {
    const isChosen = this.view.chosen?.trialIds.includes(trial.id);
    const cells = this.columns.map((column, i) =>
      column.wordy
        ? h('td', { class: 'remark' }, this.note(`${trial.id}-${i}`, column.text(trial)))
        : h('td', {}, column.text(trial)),
    );
    return h('tr', { class: isChosen ? 'chosen' : trial.state }, ...cells);
  }

  /** A long text, such as the end of a log, opens on request. */
  private note(id: string, text: string): Node | string {
    const [line] = text.trim().split('\n');
    if (line === text.trim() && line.length <= SHORT_NOTE) return text;
    const details: HTMLDetailsElement = h(
      'details',
      {
        open: this.opened.has(id),
        ontoggle: () => void this.opened[details.open ? 'add' : 'delete'](id),
      },
      h('summary', { id: `note-${id}` }, shorten(line, SHORT_NOTE)),
      h('pre', {}, text),
    );
    return details;
  }

  private download(): void {
    const { name = 'trials', trials, definition } = this.view.data;
    download(`${name}.csv`, trialsToCsv(trials, Object.keys(definition.space)), 'text/csv');
  }
}
