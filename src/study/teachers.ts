// `learnFrom`: finding the earlier studies that a study is to be guided by.
import { checkKeys, isRecord } from '../input/checks.js';
import { InputError, show } from '../input/errors.js';
import { listOf } from '../search/arguments.js';
import type { Definition, Lesson } from '../search/events.js';
import { lessonsFrom, type Teacher } from '../search/lessons/lesson.js';
import type { Log } from './log.js';
import type { Platform } from './platform.js';
import { readLog, readStudy } from './stored.js';

/** A stored study, by default in the learner's own storage, or trials that are at hand. */
export type TeacherRef = { storage?: string; name?: string; trials?: unknown[] };

export function checkTeachers(
  learnFrom: unknown,
  learner: { storage?: string; name: string },
): TeacherRef[] {
  if (learnFrom && !Array.isArray(learnFrom)) {
    // The value is not shown, as it may hold a password.
    throw new InputError("learnFrom must be a list, even of one study, as in ['january'].");
  }
  return listOf('learnFrom', learnFrom).map((item, i) => {
    if (Array.isArray(item)) return { trials: item };
    const owner = `learnFrom[${i}]`;
    const ref: unknown = typeof item === 'string' ? { name: item } : item;
    if (!isRecord(ref) || 'params' in ref || (ref.storage ?? ref.name) === undefined) {
      throw new InputError(
        `${owner} must be a study's name, { storage, name } or a list of trials, got ${show(item)}.`,
      );
    }
    checkKeys(owner, ref, ['storage', 'name']);
    const { storage = learner.storage, name } = ref as TeacherRef;
    if (storage === undefined) {
      throw new InputError(
        `${owner}: this study has no storage in which to find ${show(name)}. Say where it is, as in { storage: 'stosoo.db', name: ${show(name)} }.`,
      );
    }
    if (storage !== learner.storage) return { storage, name };
    if (name !== learner.name) return { name };
    throw new InputError(
      `${owner}: the study ${show(name)} cannot learn from itself. Give the new one another name.`,
    );
  });
}

/** What the study of `log` has yet to learn. Once it has its lessons, no teacher is opened again. */
export async function newLessons(
  platform: Platform,
  log: Log,
  definition: Definition,
  refs: TeacherRef[],
): Promise<Lesson[]> {
  const { header, hooks } = log.state;
  const known = header ? log.state.machine.history.lessons : [];
  if (known.length === 0) {
    const teachers = [];
    for (const ref of refs) teachers.push(await teacherOf(platform, log, ref));
    // The lessons lie in the cube, whose axes are in the order in which the space was stored.
    return lessonsFrom(header?.definition ?? definition, teachers);
  }
  const isKnown = ({ name }: TeacherRef) =>
    name === undefined || known.some((it) => it.name === name);
  if (refs.length > 0 && !(refs.length === known.length && refs.every(isKnown))) {
    const names = known.map(({ name }) => (name === undefined ? 'a list of trials' : show(name)));
    hooks.onWarning?.(
      `The study ${show(log.name)} keeps what it learned from ${names.join(', ')}, and the new learnFrom is not used. ` +
        `To use it, start a study under a new name, with from: ${show(log.name)}.`,
    );
  }
  return [];
}

async function teacherOf(
  platform: Platform,
  learner: Log,
  { storage, name, trials }: TeacherRef,
): Promise<Teacher> {
  if (trials) return { trials };
  const log = await (storage === undefined
    ? readLog(learner.storage, name)
    : readStudy(platform, storage, name));
  if (storage !== undefined) await log.close();
  const { objectives } = log.state.header!.definition;
  return { name: log.name, trials: log.state.outcomes(), objectives };
}

export function sizeOf(lessons: readonly Lesson[]) {
  const trials = lessons.reduce((sum, lesson) => sum + lesson.trials, 0);
  return trials > 0 ? { studies: lessons.length, trials } : undefined;
}
