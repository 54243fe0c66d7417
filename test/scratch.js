import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** Returns `save(content, name)`, which writes into a folder that lasts as long as the test file. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'stosoo-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (content, name = 'data.csv') => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}
