import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { EarmarkError, type ErrorCode } from '../../shared/errors.ts';
import { currentStamp, stampOf, type FileStamp } from './file-source.ts';
import { fileError, onFile } from './system-errors.ts';

const MOST_LINKS = 40;

/** A file about to be written. */
export interface Target {
  /** As the user gave it. */
  name: string;
  /** With its symbolic links followed. */
  path: string;
  /** Null if it does not exist yet. */
  stats: fs.BigIntStats | null;
}

const refusal = (name: string, code: ErrorCode, message: string): EarmarkError =>
  fileError(new EarmarkError(code, message), name);

export const changedOnDisk = (name: string): EarmarkError =>
  refusal(name, 'conflict', 'it has changed on disk since it was opened; open it again, or save under another name');

/** Finds what a name stands for, and refuses what must not be replaced. */
export function findTarget(name: string, mayReplace: boolean): Target {
  return onFile(name, () => {
    let path = name;
    let stats = fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });
    // By hand, since a link may point at a file that does not exist yet.
    for (let links = 0; stats?.isSymbolicLink(); links++) {
      if (links === MOST_LINKS) throw refusal(name, 'io', 'its symbolic links form a loop');
      path = resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path));
      stats = fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });
    }
    if (!stats) return { name, path, stats: null };
    if (!stats.isFile())
      throw refusal(name, 'io', stats.isDirectory() ? 'it is a folder, not a file' : 'it is not a regular file');
    if (!mayReplace)
      throw refusal(name, 'conflict', 'it exists already; choose another name, or replace it with --force');
    // The system would let root write it, and anyone rename over it.
    if ((stats.mode & 0o222n) === 0n)
      throw refusal(name, 'io', 'it is read-only; make it writable, or save under another name');
    fs.accessSync(path, fs.constants.W_OK);
    return { name, path, stats };
  });
}

export function checkUnchanged(
  { name, path, stats }: Target,
  expected: FileStamp | null = stats && stampOf(stats),
): void {
  if (currentStamp(path) !== expected) throw changedOnDisk(name);
}
