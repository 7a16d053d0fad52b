import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder that lasts for the current test. Gives a function from names to paths in it. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'earmark-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (...names) => join(folder, ...names);
}
