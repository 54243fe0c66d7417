// A rule about a setting, such as `low < high`. It is parsed and walked, and never run as code.
import jsep from 'jsep';
import { isRecord, suggest } from '../../src/input/checks.js';
import { InputError, messageOf, show } from '../../src/input/errors.js';
import type { AnySpace, Value, Values } from '../../src/space/types.js';
import { contentOf } from '../../src/space/values.js';

jsep.addBinaryOp('or', 1);
jsep.addBinaryOp('and', 2);
jsep.addUnaryOp('not');
jsep.addLiteral('True', true);
jsep.addLiteral('False', false);
jsep.addLiteral('None', null);

/** Undefined where it needs a parameter that is inactive in the setting. */
type Term = (params: Values) => Value | undefined;
type Node = jsep.CoreExpression;

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
};
const ORDER: Record<string, (a: number, b: number) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};
const FUNCTIONS: Record<string, (...values: number[]) => number> = {
  min: Math.min,
  max: Math.max,
  abs: Math.abs,
};
const ALLOWED = 'Use + - * / % **, comparisons, and, or, not, min(), max() and abs().';

/** A rule holds unless it is false, so one that needs an inactive parameter rules nothing out. */
export function compileRule(rule: string, space: AnySpace): (params: Values) => boolean {
  const explained = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw new InputError(
        `the constraint ${show(rule)}: ${messageOf(error).replace(/(?<![.?])$/, '.')}`,
      );
    }
  };
  const term = explained(() => termOf(jsep(rule), space));
  return (params) => explained(() => truthOf(term(params)) !== false);
}

function termOf(expression: jsep.Expression, space: AnySpace): Term {
  const node = expression as Node;
  switch (node.type) {
    case 'Literal':
      return () => node.value as Value;
    case 'Identifier':
    case 'MemberExpression':
      return referenceTo(pathOf(node), space);
    case 'BinaryExpression':
      return binary(node, space);
    case 'UnaryExpression': {
      const terms = [termOf(node.argument, space)];
      if (node.operator === '-') return applying(terms, (value) => -numberOf(value));
      if (/^(!|not)$/.test(node.operator)) return applying(terms, (value) => !truthOf(value));
      break;
    }
    case 'CallExpression': {
      const name = pathOf(node.callee).join('.');
      if (!Object.hasOwn(FUNCTIONS, name)) break;
      const terms = node.arguments.map((argument) => termOf(argument, space));
      return applying(terms, (...values) => FUNCTIONS[name](...values.map(numberOf)));
    }
  }
  throw new Error(`expected one comparison, as in 'low < high'. ${ALLOWED}`);
}

function binary({ operator, left, right }: jsep.BinaryExpression, space: AnySpace): Term {
  const before = left as Node;
  // 0 < a < b means what it does in mathematics.
  if (operator in ORDER && before.type === 'BinaryExpression' && before.operator in ORDER) {
    const rest = { type: 'BinaryExpression', operator, left: before.right, right } as const;
    return binary({ type: 'BinaryExpression', operator: 'and', left, right: rest }, space);
  }
  const terms = [termOf(left, space), termOf(right, space)];
  if (operator in ORDER)
    return applying(terms, (a, b) => ORDER[operator](numberOf(a), numberOf(b)));
  if (operator in ARITHMETIC) {
    // Rounded, so that 0.1 + 0.2 <= 0.3.
    return applying(terms, (a, b) =>
      Number(ARITHMETIC[operator](numberOf(a), numberOf(b)).toPrecision(15)),
    );
  }
  if (/^[=!]==?$/.test(operator)) {
    checkListed(before, right as Node, space);
    checkListed(right as Node, before, space);
    const wanted = operator.startsWith('=');
    return applying(terms, (a, b) => (contentOf(a) === contentOf(b)) === wanted);
  }
  if (!['and', '&&', 'or', '||'].includes(operator)) {
    throw new Error(`${operator} is no operator here. ${ALLOWED}`);
  }
  const decisive = operator === 'or' || operator === '||';
  return (params) => {
    const truths = terms.map((term) => truthOf(term(params)));
    if (truths.includes(decisive)) return decisive;
    return truths.includes(undefined) ? undefined : !decisive;
  };
}

function applying(terms: Term[], operation: (...values: Value[]) => Value): Term {
  return (params) => {
    const values = terms.map((term) => term(params));
    return values.includes(undefined) ? undefined : operation(...(values as Value[]));
  };
}

/** `model.widths[0]` as its three parts. */
function pathOf(expression: jsep.Expression): string[] {
  const node = expression as Node;
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'MemberExpression') {
    const key = node.property as Node;
    if (key.type === 'Literal') return [...pathOf(node.object), String(key.value)];
    if (!node.computed) return [...pathOf(node.object), ...pathOf(key)];
  }
  throw new Error('only a name, or a number in brackets, can pick a part of a parameter');
}

/** The parameter that `path` starts with. A name such as `max-depth` is written `max_depth`. */
function parameterAt(path: string[], space: AnySpace): { name: string; rest: string[] } {
  const names = Object.keys(space);
  const spellings = names.map((name) => name.replace(/[^\p{L}\p{N}_.]/gu, '_'));
  for (let length = path.length; length > 0; length--) {
    const written = path.slice(0, length).join('.');
    const name = names.includes(written) ? written : names[spellings.indexOf(written)];
    if (name !== undefined) return { name, rest: path.slice(length) };
  }
  const unknown = path.join('.');
  throw new Error(
    `${show(unknown)} names no parameter, and text needs quotes. ${suggest(unknown, spellings)}`,
  );
}

function referenceTo(path: string[], space: AnySpace): Term {
  const { name, rest } = parameterAt(path, space);
  return (params) => rest.reduce(partOf, params[name]);
}

/** Lists may differ in length, so an item past the end is like an inactive parameter. */
function partOf(whole: Value | undefined, key: string): Value | undefined {
  if (whole === undefined) return undefined;
  if (Array.isArray(whole) && /^(\d+|length)$/.test(key)) return whole[key as 'length'];
  if (isRecord(whole) && Object.hasOwn(whole, key)) return whole[key];
  throw new Error(`${show(whole)} has no part ${show(key)}`);
}

/** A misspelt value would never be equal, and nothing would show it. */
function checkListed(reference: Node, literal: Node, space: AnySpace): void {
  if (literal.type !== 'Literal' || !/^(Identifier|Member)/.test(reference.type)) return;
  const { name, rest } = parameterAt(pathOf(reference), space);
  const parameter = space[name];
  if (
    rest.length > 0 ||
    !('values' in parameter) ||
    parameter.values.includes(literal.value as Value)
  )
    return;
  throw new Error(
    `${name} is never ${show(literal.value)}. It is one of ${parameter.values.map(show).join(', ')}`,
  );
}

function numberOf(value: Value): number {
  if (typeof value === 'number') return value;
  throw new Error(`expected a number, got ${show(value)}`);
}

function truthOf(value: Value | undefined): boolean | undefined {
  if (value === undefined || typeof value === 'boolean') return value;
  throw new Error(`expected a comparison, as in 'low < high', got the value ${show(value)}`);
}
