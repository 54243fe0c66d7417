import { fold } from '../../files/csv/names.js';
import {
  type DecimalMark,
  isGap,
  type NumberScan,
  scanNumbers,
  settleNumbers,
} from '../../files/csv/numbers.js';
import type { Column } from '../../files/csv/table.js';
import { InputError, show } from '../../input/errors.js';
import type { Definition } from '../../search/definition.js';
import type { Curve, PastTrial } from '../../search/events.js';
import type { TrialState } from '../../search/types.js';
import { Cube } from '../../space/cube.js';
import type { AnyParams } from '../../space/types.js';
import { cellText, fromCell } from './cell.js';
import { type Columns, findColumns } from './columns.js';
import { holdsNumbers, pick, sharesIn } from './param-cell.js';
import type { Sheet, Source } from './sheet.js';
import { METRIC_PREFIX, PARAM_PREFIX, PLANNED_STEPS } from './write.js';

export interface ReadOptions {
  /** The objectives' columns, in order. */
  scores?: readonly string[];
  decimal?: DecimalMark;
}

export interface PastResults {
  trials: PastTrial[];
  /** How many rows have no final result. */
  unfinished: number;
  /** For each row whose setting is not in the space, the reason. */
  misfits: string[];
  /** The column that gave each objective and each metric with a limit. */
  sources: Record<string, string>;
  notes: string[];
}

const STATES: [TrialState, RegExp][] = [
  ['complete', /^(completed?|finished|done|ok|success|)$/],
  ['failed', /^(fail|failed|error|crashed)$/],
  ['stopped', /^(stopped|pruned)$/],
  ['retracted', /^retracted$/],
  ['running', /^(running|waiting|pending)$/],
];

const INFINITY = /^[-+]?inf(inity)?$/i;

/** As pandas writes Optuna's `duration`. */
const DURATION = /^(\d+) days? (\d+):(\d+):([\d.]+)$/;

/** Reads past results for a study. Any cell that cannot be read is an error. */
export function readResults(
  source: Source,
  definition: Definition,
  options: ReadOptions = {},
): PastResults {
  const names = Object.keys(definition.space).flatMap((name) => [name, PARAM_PREFIX + name]);
  const sheet = source.sheet(names);
  if (sheet.table.rowCount === 0) throw new InputError(`${source.file} holds no results.`);
  if (!options.scores?.length) checkDirections(source, definition);
  return new ResultReader(sheet, definition, options).readAll();
}

/** Scores that were made low cannot guide a search that makes them high. */
function checkDirections({ file, study }: Source, { objectives }: Definition): void {
  const theirs = new Map(Object.entries(study?.objectives ?? {}));
  objectives.forEach(({ name, direction }, index) => {
    const other = theirs.get(name) ?? [...theirs.values()][index];
    if (other !== (direction === 'minimize' ? 'maximize' : 'minimize')) return;
    throw new InputError(
      `${file} was to ${other} what the study is to ${direction} as ${show(name)}. ` +
        'Import it under a new --name, or say with --score which column is meant.',
    );
  });
}

class ResultReader {
  private readonly columns: Columns;
  private readonly cube: Cube;
  private readonly cells: Map<Column, string[]>;
  private readonly scans = new Map<Column, NumberScan>();
  private readonly fields: Record<string, Column | undefined>;

  constructor(
    private readonly sheet: Sheet,
    private readonly definition: Definition,
    { scores = [], decimal }: ReadOptions,
  ) {
    const { table } = sheet;
    const { params, required, extra, field } = (this.columns = findColumns(
      table,
      definition,
      scores,
    ));
    const numbers = ['score', 'last_step', 'last_score', 'seconds', PLANNED_STEPS];
    const names = ['state', 'status', 'reason', 'duration', ...numbers];
    this.fields = Object.fromEntries(names.map((name) => [name, field(name)]));
    this.cube = new Cube(definition.space);
    this.cells = new Map(table.columns.map((column) => [column, column.cells()]));

    const numeric = [...params].filter(([name]) => holdsNumbers(definition.space[name]));
    const named = [...numeric, ...required, ...extra].map(([, column]) => column);
    for (const column of [...named, ...numbers.map((name) => this.fields[name])]) {
      if (column) this.scans.set(column, scanNumbers(this.cells.get(column)!.map(cellText)));
    }
    settleNumbers(table, this.scans, decimal);
  }

  readAll(): PastResults {
    const { table } = this.sheet;
    const { required, foreign } = this.columns;
    const sources = Object.fromEntries([...required].map(([name, column]) => [name, column.name]));
    const notes = foreign.map((name) => `Ignored ${show(name)}: the study has no such parameter.`);
    const found: PastResults = { trials: [], unfinished: 0, misfits: [], sources, notes };
    notes.push(...table.notes);
    for (let row = 0; row < table.rowCount; row++) {
      const ending = this.ending(row);
      const given = ending && this.params(row);
      try {
        if (given)
          found.trials.push({ ...ending, ...this.extras(row), params: this.fit(row, given) });
        else found.unfinished++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        found.misfits.push(error.message);
      }
    }
    return found;
  }

  private fit(row: number, given: AnyParams): AnyParams {
    const { table } = this.sheet;
    const active = Object.keys(this.cube.decode(this.cube.encode(given)));
    const empty = active.find((name) => given[name] === undefined);
    if (empty === undefined) return this.cube.check(table.row(row), given);
    const column = this.columns.params.get(empty);
    throw new InputError(
      column
        ? `${table.place(row, column)} is empty, and the study needs a value there.`
        : `${table.row(row)} needs a value for ${empty}, which has no column.`,
    );
  }

  private extras(row: number): Pick<PastTrial, 'info' | 'seconds' | 'lastStep'> {
    const [, ...parts] = DURATION.exec(this.text(row, this.fields.duration)) ?? [];
    const [days, hours, minutes, rest] = parts.map(Number);
    const seconds = [
      this.value(row, this.fields.seconds),
      ((days * 24 + hours) * 60 + minutes) * 60 + rest,
    ];
    const lastStep = this.value(row, this.fields[PLANNED_STEPS]);
    const info = [...this.columns.info]
      .filter(([, column]) => this.cells.get(column)![row] && Number.isNaN(this.value(row, column)))
      .map(([name, column]) => [name, fromCell(this.cells.get(column)![row])] as const);
    return {
      info: info.length > 0 ? Object.fromEntries(info) : undefined,
      seconds: seconds.find((it) => it >= 0 && it < Infinity),
      lastStep: Number.isInteger(lastStep) && lastStep >= 0 ? lastStep : undefined,
    };
  }

  /** How a row's trial ended, or undefined if that is not known. */
  private ending(row: number): Omit<PastTrial, 'params'> | undefined {
    const state = this.state(row);
    const curve = this.curve(row);
    if (state === 'running') return undefined;
    if (state === 'stopped') return curve && { curve };
    if (state !== 'complete') {
      const reason =
        this.text(row, this.fields.reason).replace(/^null$/, '') || `${state} before the import`;
      return { reason, curve, ...(state === 'retracted' && { retracted: true }) };
    }
    const required = [...this.columns.required].map(([name, column], index) => {
      // A trial that was told a bare number has a score, and no metric of that name.
      const own = index === 0 && column.name.startsWith(METRIC_PREFIX) && !this.text(row, column);
      return { name, column: (own && this.fields.score) || column };
    });
    if (required.some(({ column }) => /^(|null)$/.test(this.text(row, column)))) return undefined;
    const needed = required.map(({ name, column }) => [name, this.number(row, column)] as const);
    const broken = needed.find(([, value]) => !Number.isFinite(value));
    if (broken) return { reason: broken.join(' was '), curve };
    const extra = [...this.columns.extra].map(([name, at]) => [name, this.value(row, at)] as const);
    const kept = [...needed, ...extra].filter(([, value]) => Number.isFinite(value));
    return { result: Object.fromEntries(kept), curve };
  }

  private state(row: number): TrialState {
    const column = this.fields.state ?? this.fields.status;
    const text = this.text(row, column);
    const known = STATES.find(([, form]) => form.test(fold(text).replace(/^trialstate\./, '')));
    if (known) return known[0];
    throw new InputError(
      `${this.sheet.table.place(row, column!)}: expected complete, failed, stopped, retracted or running, ` +
        `got ${show(text)}. Correct it, or rename the column.`,
    );
  }

  private curve(row: number): Curve | undefined {
    const { last_step, last_score } = this.fields;
    const [step, score] = [this.value(row, last_step), this.value(row, last_score)];
    const last = Number.isInteger(step) && Number.isFinite(score) ? [{ step, score }] : undefined;
    return this.sheet.curves?.[row] ?? last;
  }

  private params(row: number): AnyParams {
    const entries = [...this.columns.params].map(([name, column]) => {
      const parameter = this.definition.space[name];
      const cell = this.cells.get(column)![row];
      if (parameter.type === 'shares') return [name, sharesIn(cell)];
      if ('values' in parameter)
        return [name, pick(parameter.values, cell, this.value(row, column))];
      return [name, isGap(cell) ? undefined : this.number(row, column)];
    });
    return Object.fromEntries(entries) as AnyParams;
  }

  private text(row: number, column: Column | undefined): string {
    return column ? cellText(this.cells.get(column)![row]) : '';
  }

  /** The number in a cell, or NaN. */
  private value(row: number, column: Column | undefined): number {
    return (column && this.scans.get(column)?.values[row]) ?? NaN;
  }

  /** Like `value`, but text is an error. */
  private number(row: number, column: Column): number {
    const [text, value] = [this.text(row, column), this.value(row, column)];
    if (INFINITY.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
    if (!Number.isNaN(value) || scanNumbers([text]).text.length === 0) return value;
    throw new InputError(
      `${this.sheet.table.place(row, column)}: expected a number, got ${show(text)}. ` +
        'Correct it; nothing was imported.',
    );
  }
}
