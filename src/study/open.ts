import { checkKeys, checkPositive } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import { defineSearch, SEARCH_OPTIONS, type Definition } from '../search/definition.js';
import type { Goal, SearchOptions } from '../search/types.js';
import type { Params, Space } from '../space/types.js';
import { differences } from './differences.js';
import type { Header, TunerSettings } from './events.js';
import { Journal } from './journal.js';
import { openStorage } from './storage/address.js';
import { SharedStudy, type Arrival } from './study.js';
import type { Study, StudyOptions, StudySetup } from './types.js';
import { readJournal, readStudy, snapshotOf, type StudySnapshot } from './view.js';
import { inherit, warmUp } from './warm-start.js';

export const STUDY_OPTIONS: readonly string[] = [...SEARCH_OPTIONS, 'storage', 'name', 'from'];

const MAX_NAME_LENGTH = 200;

/** A study's options. Given a `defaultBudget`, no budget on reopening means the stored one. */
export type OpenOptions<S extends Space = Space> = Omit<StudySetup<S>, 'budget'> &
  Goal & { budget?: number };

/** What tuners and the CLI add to opening a study. */
export interface Opening {
  /** The budget of a new study whose options give none. */
  defaultBudget?: number;
  /** Stored at creation, and compared on reopening. `from` keeps no result of another `metric`. */
  settings?: TunerSettings;
  /** Stored at creation: the seconds for which `take({ detached: true })` gives a trial. */
  lease?: number;
  /** Discards the failures of a run that gave up, and the study too if that run created it. */
  retry?: boolean;
}

/**
 * Creates a study, or opens the one that `storage` holds under `name`. Many processes may have it
 * open at once. A different `budget` replaces the stored one; leaving `seed` or `algorithm` out
 * keeps the stored ones; any other difference is an error.
 *
 * @example
 * const study = await openStudy({ storage: 'stosoo.db', space, direction: 'minimize', budget: 60 });
 * for (let trial; (trial = await study.ask()); ) await study.tell(trial, await train(trial.params));
 * console.log(await study.best());
 * await study.close();
 */
export function openStudy<const S extends Space>(
  options: StudyOptions<S>,
): Promise<Study<Params<S>>>;
/** Opens a study that exists, with its stored options. A storage's only study needs no `name`. */
export function openStudy(options: { storage: string; name?: string }): Promise<Study>;
export async function openStudy(options: Partial<OpenOptions>): Promise<Study> {
  checkKeys('openStudy', options, STUDY_OPTIONS);
  const { storage, name, ...rest } = options;
  if (storage !== undefined && Object.keys(rest).length === 0) return reopenStudy(storage, name);
  return openSharedStudy(options as OpenOptions);
}

/** `openStudy` with its internal methods. It ignores options that are not a study's. */
export async function openSharedStudy(
  options: OpenOptions,
  opening: Opening = {},
): Promise<SharedStudy> {
  const name = checkName('name', options.name ?? 'default');
  if (options.from !== undefined) checkName('from', options.from);
  if (opening.lease !== undefined) checkPositive('lease (in seconds)', opening.lease);
  // Wrong options must not leave a new file behind.
  defineSearch({ ...options, budget: options.budget ?? opening.defaultBudget } as SearchOptions);

  const storage = await openStorage(options.storage, { create: options.from === undefined });
  try {
    const journal = new Journal(storage, name, options.constraint);
    await journal.refresh();
    if (opening.retry) await voidHaltedRun(journal);
    const source =
      options.from !== undefined && !journal.ledger.header
        ? snapshotOf(await readJournal(storage, options.from))
        : undefined;
    const arrival = await journal.change(() => enter(journal, options, opening, source));
    return new SharedStudy(journal, arrival);
  } catch (error) {
    await storage.close();
    throw error;
  }
}

/**
 * Opens a study that exists, by its stored definition. The name may be left out when the storage
 * holds only one. No file is created.
 */
export async function reopenStudy(storage: string, name?: string): Promise<SharedStudy> {
  const journal = await readStudy(storage, name);
  return new SharedStudy(journal, { position: journal.length, created: false });
}

function enter(
  { ledger, length, name, storage }: Journal,
  options: OpenOptions,
  { defaultBudget, settings, lease }: Opening,
  source: StudySnapshot | undefined,
): Arrival {
  const stored = ledger.header;
  const budget = options.budget ?? (stored ? ledger.machine.status().budget : defaultBudget);
  const header = { definition: define(options, budget, stored?.definition), settings, lease };
  if (stored) {
    checkSame(stored, header, name, storage.label);
    ledger.machine.setBudget(header.definition.budget);
  } else {
    ledger.record({ type: 'created', ...header });
  }
  const inherited = source && !stored ? inherit(ledger, source) : undefined;
  warmUp(ledger, options);
  return { position: length, created: !stored, inherited };
}

function define(options: OpenOptions, budget: number | undefined, stored?: Definition): Definition {
  const { seed = stored?.seed, algorithm = stored?.algorithm } = options;
  const definition = defineSearch({ ...options, budget, seed, algorithm } as SearchOptions);
  // What is left to a default keeps the study's value, since a later release may have another.
  if (definition.earlyStopping && stored?.earlyStopping) {
    const given = typeof options.earlyStopping === 'object' ? options.earlyStopping : {};
    const { grace = stored.earlyStopping.grace, reduction = stored.earlyStopping.reduction } =
      given;
    definition.earlyStopping = { grace, reduction };
  }
  return definition;
}

function checkSame(stored: Header, given: Header, name: string, label: string): void {
  // Opening a tuner's study by its options alone, to look or to tell, is not a change.
  const found = differences(stored, { ...given, settings: given.settings ?? stored.settings });
  if (found.length === 0) return;
  const next = name.replace(/(?:-(\d+))?$/, (_, count = 1) => `-${Number(count) + 1}`);
  const word = (text: string) => (/^[\w./-]+$/.test(text) ? text : JSON.stringify(text));
  throw new InputError(
    [
      `The study ${show(name)} in ${label} was created with other options:`,
      ...found.map((difference) => `  - ${difference}`),
      'Nothing was changed. Restore the options to resume it, or start a new study from those of ' +
        `its results that still fit, with { name: ${show(next)}, from: ${show(name)} } ` +
        `(--name ${word(next)} --from ${word(name)}). A new name alone starts afresh.`,
    ].join('\n'),
  );
}

async function voidHaltedRun(journal: Journal): Promise<void> {
  if (journal.ledger.haltedFrom === undefined) return;
  await journal.change((ledger) => {
    const from = ledger.haltedFrom;
    if (from !== undefined && ledger.claims.size === 0) ledger.record({ type: 'voided', from });
  });
}

function checkName(option: string, name: unknown): string {
  const isText = typeof name === 'string' && name.trim() !== '' && !/[\p{Cc}\p{Cs}]/u.test(name);
  if (isText && name.length <= MAX_NAME_LENGTH) return name;
  throw new InputError(
    `${option} must be a study's name: one line of 1 to ${MAX_NAME_LENGTH} characters, got ${show(name)}.`,
  );
}
