import { checkKeys, checkPositive, isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import type { Constraint } from '../search/allowed.js';
import { defineSearch, SEARCH_OPTIONS, type Definition } from '../search/definition.js';
import type { Budget, Goal, SearchOptions } from '../search/types.js';
import { printWarning } from '../search/warnings.js';
import type { AnySpace, Space } from '../space/types.js';
import { canonical } from './canonical.js';
import { checkSame } from './differences.js';
import type { Header, TunerSettings } from './events.js';
import { inherit } from './inherit.js';
import { Log } from './log.js';
import type { Platform } from './platform.js';
import type { Sources } from './sources.js';
import { readLog, readStudy } from './stored.js';
import { SharedStudy } from './study.js';
import { checkTeachers, newLessons, sizeOf } from './teachers.js';
import type { Study, StudySetup } from './types.js';
import { digestsOf, warmUp } from './warm-start.js';

export const STUDY_OPTIONS: readonly string[] = [...SEARCH_OPTIONS, 'storage', 'name', 'from'];

const MAX_NAME_LENGTH = 200;

/** A study's options. Given a `defaultBudget`, no budget on reopening means the stored one. */
export type OpenOptions<S extends AnySpace = Space> = Omit<StudySetup<S>, 'budget'> &
  Goal & { budget?: Budget };

/** What tuners and the CLI add to opening a study. */
export interface Opening {
  /** The budget of a new study whose options give none. */
  defaultBudget?: number;
  /** Stored at creation, and compared on reopening. `from` keeps no result of another `metric`. */
  settings?: TunerSettings;
  /** Stored at creation: the seconds for which `take({ detached: true })` gives a trial. */
  lease?: number;
  /** Compared with those of the stored scores, into `arrival.changed`. A change is never refused. */
  sources?: Sources;
  /** Gets each warning once. By default it is printed. */
  onWarning?: (message: string) => void;
  /** Discards the failures of a run that gave up, and the study too if that run created it. */
  forgive?: boolean;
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
  const from = checkFrom(options.from);
  const teachers = checkTeachers(options.learnFrom, { storage: options.storage, name });
  if (opening.lease !== undefined) checkPositive('lease (in seconds)', opening.lease);
  // Wrong options must not leave a new file behind.
  const definition = define(options, options.budget ?? opening.defaultBudget);

  const readsOthers = from || teachers.some(({ storage, trials }) => !storage && !trials);
  const storage = await platform.openStorage(options.storage, { create: !readsOthers });
  try {
    const log = new Log(storage, name, {
      constraint: options.constraint,
      onWarning: once(opening.onWarning),
    });
    await log.refresh();
    if (opening.forgive) await voidHaltedRun(log);
    const source = from && !log.state.header ? await readLog(storage, from.name) : undefined;
    const lessons = await newLessons(platform, log, definition, teachers);
    // A study in memory is opened once, and a page served by plain HTTP could make no digest.
    const digests = await digestsOf(options.storage === undefined ? {} : options);
    const arrival = await log.change((state) => {
      const { length: position } = log;
      const created = !state.header;
      enter(log, options, opening);
      state.machine.learn(lessons);
      const inherited = source && created ? inherit(state, source, from?.fill) : undefined;
      warmUp(state, options, digests);
      const changed = state.provenance.changes(opening.sources ?? {});
      return {
        position,
        created,
        inherited,
        changed,
        learned: sizeOf(state.machine.history.lessons),
      };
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
 *
 * @param constraintOf Makes the study's constraint again from what a tuner stored of it.
 */
export async function reopenStudy(
  platform: Platform,
  storage: string,
  name?: string,
  constraintOf?: (header: Header) => Constraint | undefined,
): Promise<SharedStudy> {
  const log = await readStudy(platform, storage, name, { onWarning: once() });
  try {
    const constraint = constraintOf?.(log.state.header!);
    if (constraint) log.rehook({ ...log.state.hooks, constraint });
  } catch (error) {
    await log.close();
    throw error;
  }
  return new SharedStudy(platform, log, { position: log.length, created: false, changed: [] });
}

/** Creates the study, or brings it into line with the options. */
function enter({ state, name, storage }: Log, options: OpenOptions, opening: Opening): void {
  const { defaultBudget, settings, lease, sources } = opening;
  const stored = state.header;
  const budget = options.budget ?? (stored ? state.machine.history.spending.budget : defaultBudget);
  const header = { definition: define(options, budget, stored?.definition), settings, lease };
  if (stored) {
    checkSame(stored, header, name, storage.label);
    state.machine.setBudget(header.definition.budget);
    state.machine.setUntil(header.definition.until);
    state.machine.recordBars();
  } else {
    state.record({ type: 'created', ...header });
  }
  if (sources && canonical(sources) !== canonical(state.provenance.current)) {
    state.record({ type: 'sourced', sources });
  }
}

function define(options: OpenOptions, budget: Budget | undefined, stored?: Definition): Definition {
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

async function voidHaltedRun(log: Log): Promise<void> {
  if (log.state.haltedFrom === undefined) return;
  await log.change((state) => {
    const from = state.haltedFrom;
    if (from !== undefined && state.claims.size === 0) state.record({ type: 'voided', from });
  });
}

/** A search that is read from its log again forgets what it has warned of. */
function once(warn = printWarning): (message: string) => void {
  const given = new Set<string>();
  return (message) => void (given.size < given.add(message).size && warn(message));
}

function checkFrom(from: OpenOptions['from']): Exclude<OpenOptions['from'], string> {
  if (from === undefined) return undefined;
  if (!isRecord(from)) return { name: checkName('from', from) };
  checkKeys('from', from, ['name', 'fill']);
  return { ...from, name: checkName('from.name', from.name) };
}

function checkName(option: string, name: unknown): string {
  const isText = typeof name === 'string' && name.trim() !== '' && !/[\p{Cc}\p{Cs}]/u.test(name);
  if (isText && name.length <= MAX_NAME_LENGTH) return name;
  throw new InputError(
    `${option} must be a study's name: one line of 1 to ${MAX_NAME_LENGTH} characters, got ${show(name)}.`,
  );
}
