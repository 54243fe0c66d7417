// Whoever pastes a snippet or an example into a strict TypeScript project gets no error.
import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from './cli/driver.js';
import { PAGES, scriptsOf } from './snippets.js';

const WRONG = join(ROOT, 'wrong.mts');
const snippets = new Map([
  ...PAGES.flatMap((page) =>
    scriptsOf(page).map(({ code }, index) => [join(ROOT, `${page}.${index}.mts`), code]),
  ),
  [WRONG, "import { float } from 'stosoo';\nexport const range = (low) => float(low, '1');"],
]);
const examples = readdirSync(join(ROOT, 'examples'), { recursive: true })
  .filter((name) => /\.[cm]?[jt]s$/.test(name))
  .map((name) => join(ROOT, 'examples', name));

const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
const compilerOptions = { ...config.compilerOptions, strict: true, checkJs: true, noEmit: true };
const { options } = ts.parseJsonConfigFileContent({ compilerOptions, files: [] }, ts.sys, ROOT);
const host = ts.createCompilerHost(options);
host.readFile = (file) => snippets.get(join(file)) ?? ts.sys.readFile(file);
const program = ts.createProgram([...snippets.keys(), ...examples], options, host);

function errorsIn(file) {
  const source = program.getSourceFile(file);
  return [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source),
  ].map(
    ({ start, messageText }) =>
      `${relative(ROOT, file).replace(/\.\d+\.mts$/, '')}:${source.getLineAndCharacterOfPosition(start).line + 1}: ` +
      ts.flattenDiagnosticMessageText(messageText, '\n').split('\n')[0],
  );
}

test("the docs' snippets compile under strict", () => {
  expect([...snippets.keys()].filter((file) => file !== WRONG).flatMap(errorsIn)).toEqual([]);
});

test('the examples compile under strict', () => {
  expect(examples.flatMap(errorsIn)).toEqual([]);
});

test('an untyped parameter and a wrong argument would be seen', () => {
  expect(errorsIn(WRONG)).toEqual([
    expect.stringMatching(/:2: Parameter 'low' implicitly has an 'any' type/),
    expect.stringMatching(/:2: .*'string' is not assignable/),
  ]);
});
