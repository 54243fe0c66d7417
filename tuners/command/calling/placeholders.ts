// What the braces in a command stand for.
import { InputError, show } from '../../../src/input/errors.js';
import type { AnyParameter, AnySpace, Value, Values } from '../../../src/space/types.js';
import { textOf } from '../../../src/space/values.js';

const PLACEHOLDER = /\{([^{}]+)\}/g;
/** An argument that only carries one value: `{lr}`, `--lr={lr}` or `model.lr={lr}`. */
const LONE_PLACEHOLDER = /^([^\s={}]+=)?\{([^{}]+)\}$/;
const FLAG = /^--?[a-z][^\s={}]*$/i;
/** `{--amp}`, `{--amp/--no-amp}`, or with the parameter's name first: `{amp:--fp16/--fp32}`. */
const SWITCH = /^(?:(.+):)?(--?[a-z][^\s/:]*)?(?:\/(--?[a-z][^\s/:]*))?$/i;

/** What a program is told about its trial. */
export interface TrialPlace {
  id: number;
  seed: number;
  dir: string;
  worker: number;
}

export const TRIAL_PLACEHOLDERS = ['trial.id', 'trial.seed', 'trial.dir', 'trial.worker'];

interface Placeholder {
  /** The parameter that it passes on. */
  parameter?: string;
  /** Undefined where it has no value in a trial, as for an inactive parameter. */
  words(params: Values, trial: TrialPlace): string[] | undefined;
  /** It gives flags, so a flag before it is not its own. */
  givesFlags?: boolean;
}

/** The names between braces in `words`, whether or not they mean anything to us. */
export function placeholdersIn(words: readonly string[]): string[] {
  return words.flatMap((word) => [...word.matchAll(PLACEHOLDER)].map(([, name]) => name));
}

/** The parameters that have a placeholder in `words`. */
export function placedIn(words: readonly string[], space: AnySpace): Set<string> {
  return new Set(placeholdersIn(words).flatMap((text) => meaningOf(text, space)?.parameter ?? []));
}

/** What the text between two braces stands for, if anything. */
export function meaningOf(text: string, space: AnySpace): Placeholder | undefined {
  if (Object.hasOwn(space, text)) return valueOf(text, [], space[text]);
  if (TRIAL_PLACEHOLDERS.includes(text)) {
    return {
      words: (_, trial) => [String(trial[text.slice('trial.'.length) as keyof TrialPlace])],
    };
  }
  const path = text.replace(/\.\.\.$/, '');
  const name = Object.keys(space).find(
    (each) => `${path}.`.startsWith(`${each}.`) && hasParts(space[each]),
  );
  if (name === undefined) return switchOf(text, space);
  return valueOf(name, path.slice(name.length).split('.').slice(1), space[name], path !== text);
}

const hasParts = (parameter: AnyParameter) =>
  parameter.type === 'shares' ||
  ('values' in parameter && parameter.values.some((value) => value && typeof value === 'object'));

function valueOf(
  name: string,
  path: string[],
  parameter: AnyParameter,
  spread = false,
): Placeholder {
  const values = 'values' in parameter ? parameter.values : [];
  const shares =
    'of' in parameter
      ? [
          typeof parameter.of === 'number'
            ? Array<number>(parameter.of).fill(0)
            : Object.fromEntries(parameter.of.map((share) => [share, 0])),
        ]
      : [];
  if (
    path.length > 0 &&
    [...values, ...shares].every((value) => partOf(value, path) === undefined)
  ) {
    throw new InputError(
      `{${name}.${path.join('.')}}: no value of ${name} has the part ${show(path.join('.'))}.`,
    );
  }
  const flags = values.filter((value) => value !== '');
  const givesFlags =
    flags.length > 0 &&
    flags.every((value) => typeof value === 'string' && /^--?[a-z]/i.test(value));
  return {
    parameter: name,
    givesFlags,
    words(params) {
      const value = partOf(params[name], path);
      if (value === undefined || (givesFlags && value === '')) return undefined;
      const items =
        spread && value && typeof value === 'object' ? (Object.values(value) as Value[]) : [value];
      return items.map((item) => textOf(item));
    },
  };
}

function partOf(whole: Value | undefined, path: readonly string[]): Value | undefined {
  return path.reduce<Value | undefined>(
    (value, key) =>
      value && typeof value === 'object' && Object.hasOwn(value, key)
        ? (value as Values)[key]
        : undefined,
    whole,
  );
}

function switchOf(text: string, space: AnySpace): Placeholder | undefined {
  const [, named, on, off] = SWITCH.exec(text) ?? [];
  if (!on && !off) return undefined;
  const spelt = (word: string) => word.replace(/^-+/, '').replaceAll('_', '-');
  const find = (word: string) => Object.keys(space).find((name) => spelt(name) === spelt(word));
  const name = find(named ?? on ?? off.replace('no-', ''));
  if (name === undefined) {
    // {--no-amp}, for the parameter amp.
    return !named && !off && on.startsWith('--no-') ? switchOf(`/${on}`, space) : undefined;
  }
  const parameter = space[name];
  if (!('values' in parameter) || parameter.values.some((value) => typeof value !== 'boolean')) {
    throw new InputError(
      `{${text}} is a flag that is present or absent, so ${name} must be choice(true,false). To pass a value, write {${name}}.`,
    );
  }
  return {
    parameter: name,
    givesFlags: true,
    words: (params) =>
      params[name] === undefined ? undefined : [params[name] ? on : off].filter(Boolean),
  };
}

/** Fills in one pass, so braces inside a value stay as they are. */
export function fill(template: string, space: AnySpace, params: Values, trial: TrialPlace): string {
  return template.replace(PLACEHOLDER, (whole, text: string) => {
    const meaning = meaningOf(text, space);
    return meaning ? (meaning.words(params, trial) ?? []).join(' ') : whole;
  });
}

/** The words that each word of a command becomes. An inactive parameter takes its flag away with it. */
export function fillWords(
  command: readonly string[],
  space: AnySpace,
  params: Values,
  trial: TrialPlace,
): string[][] {
  const filled: string[][] = [];
  for (const [index, word] of command.entries()) {
    const [, prefix, text] = LONE_PLACEHOLDER.exec(word) ?? [];
    const meaning = text ? meaningOf(text, space) : undefined;
    const words = meaning?.words(params, trial);
    if (!meaning || (prefix && words)) filled.push([fill(word, space, params, trial)]);
    else filled.push(words ?? []);
    const hasFlag =
      meaning && !meaning.givesFlags && !prefix && FLAG.test(command[index - 1] ?? '');
    if (hasFlag && !words) filled[index - 1] = [];
  }
  return filled;
}
