// JSON and YAML with the place of every value. YAML 1.2 holds JSON, so one parser reads both.
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  Parser,
  visit,
  type Document as YamlDocument,
  type YAMLError,
} from 'yaml';
import { InputError, messageOf, show } from '../../src/input/errors.js';

const MAX_NESTING = 32;
/** A JSON string, which is kept, or a comment. */
const JSON_COMMENT = /("(?:[^"\\\n]|\\.)*"?)|(?<!:)\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const STARTS_AS_JSON = /^\s*(?:[{[]|\/[/*])/;

/** The parser's words for common slips, put in a user's. */
const CAUSES: Partial<Record<YAMLError['code'], string>> = {
  MULTIPLE_DOCS: 'a second document starts here, and only one is read',
  MULTILINE_IMPLICIT_KEY: "expected 'key: value' here, with a colon and a space",
  TAB_AS_INDENT: 'YAML is indented with spaces, and this is a tab',
  BLOCK_AS_IMPLICIT_KEY: "the indentation is uneven here, or a value with ': ' in it needs quotes",
};

export type Path = readonly (string | number)[];

export class Document {
  readonly data: unknown;
  readonly #lines = new LineCounter();
  readonly #yaml: YamlDocument;

  constructor(
    source: string,
    readonly file: string,
  ) {
    const text = tidy(source);
    this.#checkNesting(text);
    // The parser's own check for repeated keys takes quadratic time.
    this.#yaml = parseDocument(text, {
      uniqueKeys: false,
      merge: true,
      logLevel: 'error',
      prettyErrors: false,
    });
    const [problem] = [...this.#yaml.errors, ...this.#yaml.warnings];
    if (problem) throw this.#errorAt(problem.pos[0], `${CAUSES[problem.code] ?? problem.message}.`);
    this.#checkNodes();
    try {
      this.data = this.#yaml.toJS();
    } catch (error) {
      throw new InputError(`${file}: ${messageOf(error)}.`);
    }
  }

  /** Runs `read`, and puts the file and the place of `path` before any complaint of its. */
  at<T>(path: Path, read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError) || error.message.startsWith(this.file)) throw error;
      throw this.#errorAt(this.#find(path).offset, error.message);
    }
  }

  /** A plain value as it was typed: `1e-5` and `3.10`, rather than 0.00001 and 3.1. */
  typed(path: Path): string | undefined {
    const { node } = this.#find(path);
    return isScalar(node) ? node.source : undefined;
  }

  /** The deepest node on `path`, and where its key or item starts. */
  #find(path: Path): { node: unknown; offset: number } {
    let node: unknown = this.#yaml.contents;
    let offset = startOf(node);
    for (const key of path) {
      const pair = isMap(node) ? node.items.find((item) => String(item.key) === key) : undefined;
      const item: unknown = isSeq(node) ? node.items[Number(key)] : pair?.key;
      if (!item) return { node: undefined, offset };
      [node, offset] = [pair ? pair.value : item, startOf(item)];
    }
    return { node, offset };
  }

  /** Stops at the first level too many, before any recursion can meet it. Also counts the lines. */
  #checkNesting(text: string): void {
    const parser = new Parser(this.#lines.addNewLine);
    this.#lines.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      Array.from(parser.next(lexeme));
      if (parser.stack.length > MAX_NESTING + 2) {
        throw this.#errorAt(parser.offset, `it is nested more than ${MAX_NESTING} levels deep.`);
      }
    }
  }

  #checkNodes(): void {
    visit(this.#yaml, (_, node, parents) => {
      if (
        isAlias(node) &&
        parents.some((parent) => isNode(parent) && parent.anchor === node.source)
      ) {
        throw this.#errorAt(startOf(node), `*${node.source} is inside the value it refers to.`);
      }
      if (!isMap(node)) return;
      const seen = new Set<string>();
      node.items.forEach(({ key, value }, index) => {
        // In braces, 0,5 is the value 0 and then a key 5 with no value.
        if (node.flow && index > 0 && value === null && /^\d/.test(String(key))) {
          throw this.#errorAt(startOf(key), 'a number takes a decimal point, and no commas.');
        }
        if (seen.has(String(key))) {
          throw this.#errorAt(startOf(key), `${show(String(key))} is given twice. Keep one.`);
        }
        seen.add(String(key));
      });
    });
  }

  #errorAt(offset: number, cause: string): InputError {
    const { line, col } = this.#lines.linePos(offset);
    return new InputError(`${this.file}, line ${line}, column ${col}: ${cause}`);
  }
}

const startOf = (node: unknown) => (isNode(node) ? (node.range?.[0] ?? 0) : 0);

/**
 * Evens out line ends, and blanks out JSON's comments and what pasting from a web page brings
 * along: fences and no-break spaces. Every place stays put.
 */
export function tidy(source: string): string {
  const text = source
    .replace(/\r+\n|\r/g, '\n')
    .replace(/^```\w*$/gm, '')
    .replace(/(?<=^|[:,-])[ \u00a0]+/gm, (gap) => ' '.repeat(gap.length));
  if (!STARTS_AS_JSON.test(text)) return text;
  return text.replace(JSON_COMMENT, (found, quoted?: string) => quoted ?? found.replace(/./g, ' '));
}
