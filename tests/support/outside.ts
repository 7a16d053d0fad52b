// What tests need from outside the project. Absent, its tests are skipped; where EARMARK_REQUIRE_TOOLS is set, they fail.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

function present(name, found) {
  if (!found && process.env.EARMARK_REQUIRE_TOOLS) throw new Error(`${name} is missing, and this run requires it`);
  return found;
}

export const corpus = resolve(import.meta.dirname, '../../../shared/corpus');
export const hasCorpus = () => present('The corpus', existsSync(corpus));
export const hasFile = (path) => present(path, existsSync(path));
export const has = (...tools) => tools.every((tool) => present(tool, !spawnSync(tool, ['--version']).error));
export const hasPythonAudio = () =>
  present('Python with aifc', spawnSync('python3', ['-W', 'ignore', '-c', 'import aifc, sunau, audioop']).status === 0);

/** The audio files below one folder of the corpus, as paths relative to the corpus. */
export function corpusFiles(folder) {
  if (!hasCorpus()) return [];
  return readdirSync(join(corpus, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(aif[fc]?|au|wav)$/i.test(name))
    .map((name) => join(folder, name))
    .sort();
}

/** A program's standard output. Throws if it fails. */
export const run = (tool, args, input?) => execFileSync(tool, args, { input, maxBuffer: 1 << 30, stdio: 'pipe' });
export const python = (script, ...args) => run('python3', ['-W', 'ignore', '-c', script, ...args]);
