// A program's own YAML or JSON file, of which each trial gets a copy with its values in it.
import { resolve } from 'node:path';
import { isAlias, isMap, isNode, isScalar, isSeq, type Node, parseDocument } from 'yaml';
import { MEGABYTE, readText } from '../../../src/files/text.js';
import { suggest } from '../../../src/input/checks.js';
import { InputError, show } from '../../../src/input/errors.js';
import type { AnySpace, Values } from '../../../src/space/types.js';
import { tidy } from '../document.js';
import { asData } from './notation.js';

/** The text that a value takes up, and what has to stand before a new one. */
interface Slot {
  start: number;
  end: number;
  lead: string;
}

/** Only the values are replaced, so comments, tags and whatever else its own parser knows all stay. */
export class ParamFile {
  readonly #text: string;
  readonly #slots = new Map<string, Slot>();
  /** The paths below which the values stand elsewhere in the file. */
  readonly #borrowed: string[] = [];

  constructor(readonly path: string) {
    this.#text = readText(path, 2 * MEGABYTE).replace(/\r+\n|\r/g, '\n');
    // Tidying keeps every place, except that it drops a fence, which no program's file has.
    const source = /^```/m.test(this.#text) ? this.#text : tidy(this.#text);
    const { contents, errors } = parseDocument(source, { uniqueKeys: false, schema: 'failsafe' });
    if (errors.length > 0 || !isMap(contents)) {
      const cause = errors[0]?.message.split('\n')[0].replace(/:$/, '') ?? 'it holds no keys';
      throw new InputError(`${path} must be a YAML or JSON file of settings: ${cause}.`);
    }
    this.#visit(contents, '');
  }

  has(name: string): boolean {
    return this.#slots.has(name);
  }

  /** For a parameter that the file has no key for. */
  whyNot(name: string): string {
    const owner = this.#borrowed.find((path) => name.startsWith(path));
    const guess = suggest(name, [...this.#slots.keys()]);
    const hint =
      owner === undefined
        ? guess
        : `A key that comes from an alias must be written out there. ${guess}`;
    return `${this.path} has no key ${show(name)}, and the command has no {${name}}, so the parameter would have no effect. ${hint}`;
  }

  /** Refuses parameters of which one is set inside another. */
  checkApart(names: readonly string[]): void {
    const own = names.filter((name) => this.has(name));
    for (const name of own) {
      const outer = own.find((other) => name.startsWith(`${other}.`));
      if (outer)
        throw new InputError(`${name} is a part of ${outer} in ${this.path}. Tune one of the two.`);
    }
  }

  /** The file's text with a setting in it. An inactive parameter keeps the file's value. */
  filled(params: Values, space: AnySpace): string {
    const edits = Object.entries(params).flatMap(([name, value]) => {
      const slot = this.#slots.get(name);
      return slot && value !== undefined
        ? { ...slot, text: asData(value, space[name].type === 'float') }
        : [];
    });
    return edits
      .sort((a, b) => b.start - a.start)
      .reduce(
        (all, { start, end, lead, text }) => all.slice(0, start) + lead + text + all.slice(end),
        this.#text,
      );
  }

  /** A word of a command with `copy` in place of this file, which it may name alone or after `=`. */
  replaceIn(word: string, cwd: string, copy: string): string {
    const lead = /^[^=\s]*=/.exec(word)?.[0] ?? '';
    return resolve(cwd, word.slice(lead.length)) === resolve(this.path) ? lead + copy : word;
  }

  #visit(node: Node, prefix: string): void {
    if (isAlias(node)) this.#borrowed.push(prefix);
    const children = isMap(node)
      ? node.items
      : isSeq(node)
        ? node.items.map((value) => ({ key: undefined, value }))
        : [];
    children.forEach(({ key, value }, index) => {
      const name = isScalar(key) ? String(key.value) : String(index);
      if (name === '<<') this.#borrowed.push(prefix);
      if (name === '<<' || !isNode(value)) return;
      const [from, to] = value.range!;
      // From the key on, as a list may start on the next line, and a tag would not fit the new value.
      const start = isScalar(key) ? key.range![1] : from;
      const end = start + this.#text.slice(start, to).trimEnd().length;
      const lead = isScalar(key) ? `: ${value.anchor ? `&${value.anchor} ` : ''}` : '';
      this.#slots.set(prefix + name, { start, end, lead });
      this.#visit(value, `${prefix}${name}.`);
    });
  }
}
