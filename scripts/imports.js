// The graph of the source's imports, those of types too, and the ESLint rule that keeps it free of circles.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** The source file that a relative import names, if it does. */
function target(from, specifier) {
  const file = resolve(dirname(from), specifier.replace(/\.js$/, '.ts'));
  return specifier.startsWith('.') && file.endsWith('.ts') && existsSync(file) ? [file] : [];
}

const known = new Map();

function importsOf(file) {
  const text = readFileSync(file, 'utf8');
  if (known.get(file)?.text !== text) {
    const { importedFiles } = ts.preProcessFile(text);
    known.set(file, {
      text,
      files: importedFiles.flatMap(({ fileName }) => target(file, fileName)),
    });
  }
  return known.get(file).files;
}

/** Every file that `entries` lead to, each with the shortest chain of imports that ends in it. */
export function reach(entries) {
  const chains = new Map(entries.map((file) => [file, [file]]));
  for (const [file, chain] of chains) {
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return chains;
}

export const noCircle = {
  create: ({ filename, cwd, report }) => ({
    Program(node) {
      const chain = reach(importsOf(filename)).get(filename);
      if (!chain) return;
      const names = [filename, ...chain].map((file) => relative(cwd, file));
      report({ node, message: `These imports go in a circle: ${names.join(' → ')}` });
    },
  }),
};
