import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { EarmarkError } from '../../shared/errors.ts';
import type { FileStamp } from './file-source.ts';
import { isUntouched, realPath } from './identity.ts';
import { stampFits } from './stamp.ts';
import { onFile, refusal } from './system-errors.ts';

const MAX_LINKS = 40;

/** A file about to be written. */
export interface Target {
  /** As the user gave it. */
  name: string;
  /** With its symbolic links followed. */
  path: string;
  /** Null if it does not exist yet. */
  stats: fs.BigIntStats | null;
  /** Of the content that the new one was made from. Any other content is not replaced. */
  stamp?: FileStamp;
}

export const changedOnDisk = (name: string): EarmarkError =>
  refusal(name, 'conflict', 'it has changed on disk since it was opened; open it again');

/** Finds what a name stands for, and refuses what must not be replaced. */
export function findTarget(name: string, mayReplace: boolean): Target {
  return onFile(name, () => {
    let path = name;
    let stats = fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });
    // By hand, since a link may point at a file that does not exist yet.
    for (let links = 0; stats?.isSymbolicLink(); links++) {
      if (links === MAX_LINKS) throw refusal(name, 'io', 'its symbolic links form a loop');
      path = resolve(realPath(dirname(path)), fs.readlinkSync(path));
      stats = fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });
    }
    if (!stats) return { name, path, stats: null };
    if (!stats.isFile())
      throw refusal(name, 'io', stats.isDirectory() ? 'it is a folder, not a file' : 'it is not a regular file');
    if (!mayReplace) throw refusal(name, 'conflict', 'it exists already; choose another name, or replace it (--force)');
    // The system would let root write it, and anyone rename over it.
    if ((stats.mode & 0o222n) === 0n)
      throw refusal(name, 'io', 'it is read-only; make it writable, or save under another name');
    fs.accessSync(path, fs.constants.W_OK);
    return { name, path, stats };
  });
}

/** Throws if the file has changed since `findTarget`, or no longer fits the stamp. */
export function checkUnchanged({ name, path, stats, stamp }: Target, expected = stamp): void {
  const now = onFile(name, () => fs.statSync(path, { bigint: true, throwIfNoEntry: false }));
  const isAsFound = stats && now ? isUntouched(stats, now) : !stats && !now;
  if (!isAsFound || (expected !== undefined && !stampFits(path, expected))) throw changedOnDisk(name);
}
