// Loads a user's module. jiti compiles it, and forgives what TypeScript users expect to be forgiven,
// such as a missing extension. But what jiti gives for an import depends on whether that file was
// loaded before, so each import passes through here and gets what Node would give.
import { createRequire, isBuiltin } from 'node:module';
import { fileURLToPath } from 'node:url';
import { createJiti } from 'jiti';
import { suggest } from '../../src/input/checks.js';
import { show } from '../../src/input/errors.js';

type Exports = Record<string, unknown>;
type Import = (specifier: string) => Promise<unknown>;

const ENTRIES = ['stosoo/tfjs', 'stosoo/report', 'stosoo'];
const PACKAGE_CODE = /[\\/]node_modules[\\/].*\.[cm]?js$/;
const HOOKS = 'stosoo:import';

/** It shares the first line, so that the lines in a stack trace stay the source's. */
const PRELUDE = `jitiImport = require('${HOOKS}').importer(jitiImport, jitiESMResolve);`;
/** What `import { a } from 'b'` is compiled to. `import * as b` declares the user's name. */
const NAMED_IMPORT = /(?<=\bvar _\w+ = )await jitiImport\(("[^"]*")\)(?!;var \S+ = _\w+;)/g;

/** `onFile` is told of the user's own files among those that it imports. */
export async function importModule(path: string, onFile: (file: string) => void): Promise<Exports> {
  const { cache } = createRequire(path);
  const compiled = new Set<string>();

  const importer = (load: Import, resolve: (specifier: string) => string) =>
    async function importAsNode(specifier: string): Promise<unknown> {
      if (isBuiltin(specifier) || specifier.startsWith('data:')) return load(specifier);
      const url = resolve(specifier);
      const file = fileURLToPath(url);
      if (isUsers(file)) onFile(file);
      // jiti would compile a second copy of a package whose comments look like an ES module.
      const loaded: unknown = await (PACKAGE_CODE.test(file)
        ? import(url).catch(() => load(specifier))
        : load(specifier));
      const exports = cache[file]?.exports as Exports | undefined;
      const isEsm =
        !cache[file] || isNamespace(exports) || (compiled.has(file) && isMarked(exports));
      return isEsm ? loaded : namespaceOf(exports);
    };

  const compiler = createJiti(path, { interopDefault: false });
  const jiti = createJiti(path, {
    alias: aliasesFor(path),
    interopDefault: false,
    // The compiler's cache holds the code as jiti's other users expect it.
    fsCache: false,
    virtualModules: { [HOOKS]: { importer, checked } },
    transform(source) {
      compiled.add(source.filename!);
      const code = compiler
        .transform(source)
        .replace(/^("use strict";)?/, `$1${PRELUDE}`)
        .replace(NAMED_IMPORT, `require('${HOOKS}').checked($&, $1)`);
      return { code };
    },
  });
  return jiti.import<Exports>(path);
}

/** Whether a file is neither a package's nor ours. */
export function isUsers(file: string): boolean {
  const ours = fileURLToPath(new URL('../..', import.meta.url));
  return !file.startsWith(ours) && !file.includes('node_modules');
}

const isNamespace = (value: unknown) => Object.prototype.toString.call(value) === '[object Module]';
const isMarked = (exports: Exports | undefined) => exports?.__esModule === true;

/** A CommonJS module or a JSON file as an ES module sees it: the whole of it is the default. */
function namespaceOf(exports: unknown): Exports {
  const names =
    Object(exports) === exports && !Array.isArray(exports) ? Object.keys(exports as object) : [];
  return Object.defineProperty(viewOf(exports as Exports, names), 'default', {
    value: exports,
    enumerable: true,
  });
}

/** The same exports, of which a misspelt one is an error and not undefined. */
function checked(exports: Exports, specifier: string): Exports {
  const names = Object.keys(exports);
  const missing = new Proxy(exports, {
    get(_, name) {
      if (typeof name === 'symbol' || name in exports) return exports[name as string];
      const hint = suggest(name, names);
      throw new SyntaxError(`${show(specifier)} has no export named ${show(name)}. ${hint}`);
    },
  });
  // As a prototype, the proxy slows no read of an export that is there.
  return Object.setPrototypeOf(viewOf(exports, names), missing) as Exports;
}

/** Follows later changes, as an import does. */
function viewOf(exports: Exports, names: string[]): Exports {
  const view = {};
  for (const name of names) {
    const get = () => exports[name];
    Object.defineProperty(view, name, { get, enumerable: true, configurable: true });
  }
  return view;
}

/** Where stosoo is not installed, as under npx, the module gets the copy that is running. */
function aliasesFor(path: string): Record<string, string> {
  try {
    createRequire(path).resolve('stosoo');
    return {};
  } catch {
    return Object.fromEntries(
      ENTRIES.map((entry) => [entry, fileURLToPath(import.meta.resolve(entry))]),
    );
  }
}
