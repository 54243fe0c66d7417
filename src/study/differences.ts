import { InputError, show } from '../input/errors.js';
import type { Definition } from '../search/definition.js';
import { formatParameter } from '../space/short-form.js';
import { canonical } from './canonical.js';
import type { Header } from './events.js';

/** A name for the study that follows on from this one. */
export function nextName(name: string): string {
  return name.replace(/(?:-(\d+))?$/, (_, count = 1) => `-${Number(count) + 1}`);
}

/** Refuses options that differ from a study's own in anything but `budget` and `until`. */
export function checkSame(stored: Header, given: Header, name: string, label: string): void {
  // Opening a tuner's study by its options alone, to look or to tell, is not a change.
  const found = differences(stored, { ...given, settings: given.settings ?? stored.settings });
  if (found.length === 0) return;
  const word = (text: string) => (/^[\w./-]+$/.test(text) ? text : JSON.stringify(text));
  const added = Object.keys(given.definition.space).filter((it) => !stored.definition.space[it]);
  const fill = added.map((it) => `${it}: VALUE`).join(', ');
  const from = fill ? `{ name: ${show(name)}, fill: { ${fill} } }` : show(name);
  const flags = [
    `--name ${word(nextName(name))} --from ${word(name)}`,
    ...added.map((it) => `--fill ${it}=VALUE`),
  ];
  throw new InputError(
    [
      `The study ${show(name)} in ${label} was created with other options:`,
      ...found.map((difference) => `  - ${difference}`),
      'Nothing was changed. Restore the options to resume it, or start a new study from those of ' +
        `its trials that still fit, with { name: ${show(nextName(name))}, from: ${from} } ` +
        `(${flags.join(' ')})${fill && ', where VALUE is what they had'}. A new name alone starts afresh.`,
    ].join('\n'),
  );
}

function differences(stored: Header, given: Header): string[] {
  const [was, now] = [stored.definition, given.definition];
  const spaces = changes(was.space, now.space).map((name) => {
    const [old, fresh] = [was.space[name], now.space[name]];
    if (old && fresh)
      return `${name} was ${formatParameter(old)} and is now ${formatParameter(fresh)}`;
    return `the parameter ${name} was ${old ? 'removed' : 'added'}`;
  });
  const [before, after] = [optionsOf(stored), optionsOf(given)];
  const others = changes(before, after).map(
    (key) => `${key} was ${quote(before[key])} and is now ${quote(after[key])}`,
  );
  return [...spaces, ...others];
}

function changes(was: Record<string, unknown>, now: Record<string, unknown>): string[] {
  return Object.keys({ ...was, ...now }).filter(
    (key) => canonical(was[key]) !== canonical(now[key]),
  );
}

function optionsOf({ definition, settings }: Header): Record<string, unknown> {
  const { seed, algorithm, noise, earlyStopping, limits, constrained } = definition;
  return {
    ...goalOf(definition),
    limits: Object.keys(limits).length > 0 ? limits : undefined,
    algorithm: Object.keys(algorithm).length > 1 ? algorithm : algorithm.name,
    constraint: constrained ? 'a function' : undefined,
    seed,
    noise,
    earlyStopping,
    ...settings,
  };
}

function goalOf({ objectives }: Definition) {
  const [first, second] = objectives;
  if (first.name === 'score' && !second) return { direction: first.direction };
  return { objectives: objectives.map(({ name, direction }) => `${direction} ${name}`).join(', ') };
}

function quote(value: unknown): string {
  if (value === undefined) return 'not set';
  return typeof value === 'object' ? JSON.stringify(value) : show(value);
}
