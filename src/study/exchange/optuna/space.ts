// Optuna stores no space, only what each trial's code asked for. The space is inferred from that.
import { InputError, show } from '../../../input/errors.js';
import { stepsBetween } from '../../../space/axis.js';
import type { AnyParameter, AnySpace, RangeParameter, Value } from '../../../space/types.js';
import { contentOf } from '../../../space/values.js';
import type { Distribution, OptunaTrial } from './database.js';

/** The most values of an integer that a condition is made to list. */
const MAX_CONDITION_VALUES = 100;

/** Fewer trials than this on either side of a change could lie there by chance. */
const EVIDENT = 3;

type Clause = [parent: string, values: Value[]];

export function inferSpace(trials: OptunaTrial[]): { space: AnySpace; notes: string[] } {
  const space: Record<string, AnyParameter> = Object.create(null) as Record<string, AnyParameter>;
  const notes = [];
  // Any other trial may have ended before its code had asked for everything.
  const whole = trials.filter(({ state, reports }) => state === 'COMPLETE' || reports.length > 0);
  for (const name of inOrderAsked(trials)) {
    const asked = trials.flatMap(({ params }) => params.get(name)?.distribution ?? []);
    const kinds = [...new Map(asked.map((it) => [JSON.stringify(it), it])).values()];
    const parameter = widest(name, kinds);
    const has = whole.map(({ params }) => params.has(name));
    // A parameter that was added to the code, or taken out, at one moment has no condition.
    const change = has.indexOf(!has[0]);
    const isEdit =
      !has.includes(has[0], change) && Math.min(change, has.length - change) >= EVIDENT;
    const when = change > 0 && !isEdit ? conditionOf(name, whole, space) : undefined;
    if (has.length > 0 && !when && !has.slice(-EVIDENT).includes(true)) continue;
    space[name] = { ...parameter, ...(when && { when }) };
    if (kinds.length > 1) notes.push(`The range of ${name} varied, so the study takes the widest.`);
  }
  const conditional = Object.keys(space).filter((name) => space[name].when);
  if (conditional.length > 0) {
    notes.push(
      `Check the conditions, which are inferred from the trials: ${conditional.join(', ')}.`,
    );
  }
  return { space: { ...space }, notes };
}

/** Each name comes after those that are asked for before it in the first trial that has it. */
function inOrderAsked(trials: OptunaTrial[]): Set<string> {
  return new Set(trials.flatMap(({ params }) => [...params.keys()]));
}

function widest(name: string, distributions: Distribution[]): AnyParameter {
  const choices = distributions.flatMap(({ attributes }) => attributes?.choices ?? []);
  if (choices.length > 0) {
    return {
      type: 'choice',
      values: [...new Map(choices.map((it) => [contentOf(it), it])).values()],
    };
  }
  const ranges = distributions.map((it) => rangeOf(name, it));
  const low = ranges.reduce((least, it) => Math.min(least, it.low), Infinity);
  const high = ranges.reduce((most, it) => Math.max(most, it.high), -Infinity);
  const [{ type, step }] = ranges;
  const onOneGrid = ranges.every(
    (it) => step && it.step === step && Number.isInteger(stepsBetween(low, it.low, step)),
  );
  const log = ranges.every((it) => it.log);
  return { type, low, high, ...(log && { log }), ...(onOneGrid && { step }) };
}

/** Files that were upgraded from Optuna 2 may still hold its distributions, such as LogUniform. */
function rangeOf(owner: string, { name, attributes }: Distribution): RangeParameter {
  if (!/^(Float|Int|(Int|Discrete)?(Log)?Uniform)Distribution$/.test(name)) {
    throw new InputError(
      `${owner} has a distribution that stosoo does not know, ${show(name)}. Import the study's CSV instead.`,
    );
  }
  const { low, high, log = name.includes('Log'), step = attributes.q } = attributes;
  return {
    type: name.startsWith('Int') ? 'int' : 'float',
    low,
    high,
    log,
    step,
  };
}

/** The simplest condition on one or two `earlier` parameters that tells who has this one. */
function conditionOf(name: string, trials: OptunaTrial[], earlier: AnySpace) {
  const having = trials.filter(({ params }) => params.has(name));
  const lacking = trials.filter(({ params }) => !params.has(name));
  const clauses = Object.entries(earlier)
    .flatMap(([parent, parameter]) => {
      const seen = having.map(({ params }) => params.get(parent)?.value);
      const options = seen.includes(undefined) ? [] : valuesAround(parameter, seen as Value[]);
      return options.map((values): Clause => [parent, values]);
    })
    .map((clause) => ({ clause, excluded: excludedBy(clause, lacking) }))
    // A parent that is merely present together with this one does not decide it.
    .filter(({ clause, excluded }) => [...excluded].some(({ params }) => params.has(clause[0])))
    .sort((a, b) => a.clause[1].length - b.clause[1].length);
  const pairs = clauses.flatMap((a) =>
    clauses.filter((b) => a.clause[0] < b.clause[0]).map((b) => [a, b]),
  );
  const found = [...clauses.map((one) => [one]), ...pairs].find((parts) =>
    lacking.every((trial) => parts.some(({ excluded }) => excluded.has(trial))),
  );
  return found && Object.fromEntries(found.map(({ clause }) => clause));
}

/** What a condition may list, given the values seen: those choices, or integers up or down from them. */
function valuesAround(parameter: AnyParameter, seen: Value[]): Value[][] {
  if (parameter.type === 'choice') {
    const contents = new Set(seen.map(contentOf));
    return [parameter.values.filter((value) => contents.has(contentOf(value)))];
  }
  if (parameter.type !== 'int') return [];
  const { low, high, step = 1 } = parameter;
  if ((high - low) / step >= MAX_CONDITION_VALUES) return [];
  const all = Array.from({ length: (high - low) / step + 1 }, (_, i) => low + i * step);
  return [
    all.filter((value) => seen.some((it) => (it as number) <= value)),
    all.filter((value) => seen.some((it) => (it as number) >= value)),
  ];
}

function excludedBy([parent, values]: Clause, trials: OptunaTrial[]): Set<OptunaTrial> {
  const allowed = new Set(values.map(contentOf));
  return new Set(
    trials.filter(
      ({ params }) => !params.has(parent) || !allowed.has(contentOf(params.get(parent)!.value)),
    ),
  );
}
