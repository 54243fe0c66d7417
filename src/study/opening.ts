import { checkKeys, checkPositive } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import { defineSearch, SEARCH_OPTIONS, type Definition } from '../search/definition.js';
import type { Goal, SearchOptions } from '../search/types.js';
import type { Space } from '../space/types.js';
import { differences } from './differences.js';
import type { Header, TunerSettings } from './events.js';
import { Log } from './log.js';
import type { Platform } from './platform.js';
import { snapshotOf, type StudySnapshot } from './snapshot.js';
import { readLog, readStudy } from './stored.js';
import { SharedStudy, type Arrival } from './study.js';
import type { Study, StudySetup } from './types.js';
import { digestsOf, inherit, warmUp } from './warm-start.js';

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

/** The public `openStudy`. */
export async function openStudyOn(
  platform: Platform,
  options: Partial<OpenOptions>,
): Promise<Study> {
  checkKeys('openStudy', options, STUDY_OPTIONS);
  const { storage, name, ...rest } = options;
  if (storage !== undefined && Object.keys(rest).length === 0)
    return reopenStudy(platform, storage, name);
  return openSharedStudy(platform, options as OpenOptions);
}

/** `openStudy` with its internal methods. It ignores options that are not a study's. */
export async function openSharedStudy(
  platform: Platform,
  options: OpenOptions,
  opening: Opening = {},
): Promise<SharedStudy> {
  const name = checkName('name', options.name ?? 'default');
  if (options.from !== undefined) checkName('from', options.from);
  if (opening.lease !== undefined) checkPositive('lease (in seconds)', opening.lease);
  // Wrong options must not leave a new file behind.
  defineSearch({ ...options, budget: options.budget ?? opening.defaultBudget } as SearchOptions);

  const storage = await platform.openStorage(options.storage, {
    create: options.from === undefined,
  });
  try {
    const log = new Log(storage, name, options.constraint);
    await log.refresh();
    if (opening.retry) await voidHaltedRun(log);
    const source =
      options.from !== undefined && !log.state.header
        ? snapshotOf(await readLog(storage, options.from))
        : undefined;
    // A study in memory is opened once, and a page served by plain HTTP could make no digest.
    const digests = await digestsOf(options.storage === undefined ? {} : options);
    const arrival = await log.change((state) => {
      const entered = enter(log, options, opening, source);
      warmUp(state, options, digests);
      return entered;
    });
    return new SharedStudy(platform, log, arrival);
  } catch (error) {
    await storage.close();
    throw error;
  }
}

/**
 * Opens a study that exists, by its stored definition. The name may be left out when the storage
 * holds only one. No file is created.
 */
export async function reopenStudy(
  platform: Platform,
  storage: string,
  name?: string,
): Promise<SharedStudy> {
  const log = await readStudy(platform, storage, name);
  return new SharedStudy(platform, log, { position: log.length, created: false });
}

function enter(
  { state, length, name, storage }: Log,
  options: OpenOptions,
  { defaultBudget, settings, lease }: Opening,
  source: StudySnapshot | undefined,
): Arrival {
  const stored = state.header;
  const budget = options.budget ?? (stored ? state.machine.status().budget : defaultBudget);
  const header = { definition: define(options, budget, stored?.definition), settings, lease };
  if (stored) {
    checkSame(stored, header, name, storage.label);
    state.machine.setBudget(header.definition.budget);
  } else {
    state.record({ type: 'created', ...header });
  }
  const inherited = source && !stored ? inherit(state, source) : undefined;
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

async function voidHaltedRun(log: Log): Promise<void> {
  if (log.state.haltedFrom === undefined) return;
  await log.change((state) => {
    const from = state.haltedFrom;
    if (from !== undefined && state.claims.size === 0) state.record({ type: 'voided', from });
  });
}

function checkName(option: string, name: unknown): string {
  const isText = typeof name === 'string' && name.trim() !== '' && !/[\p{Cc}\p{Cs}]/u.test(name);
  if (isText && name.length <= MAX_NAME_LENGTH) return name;
  throw new InputError(
    `${option} must be a study's name: one line of 1 to ${MAX_NAME_LENGTH} characters, got ${show(name)}.`,
  );
}
