// The files that a save keeps beside its target while it works. Their names hold their process's id, so that those of
// a process that was killed can be told from those in use.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { EarmarkError } from '../../shared/errors.ts';
import { fileError, systemCode } from './system-errors.ts';

const OURS = /^\.earmark-(\d+)-[\w-]+\.(?:tmp|lock)$/;
const started = Date.now().toString(36);
let count = 0;

const ownName = (label: string): string => `.earmark-${process.pid}-${threadId}-${started}-${count++}${label}`;

export const temporaryBeside = (path: string): string => join(dirname(path), ownName('.tmp'));

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/** For cleaning up, where a second failure must not hide the first. */
export function removeQuietly(path: string): void {
  try {
    fs.unlinkSync(path);
  } catch {
    // It is gone already, or the next run clears it.
  }
}

/** Removes what killed runs have left in a folder, and gives the names of what running ones have there. */
export function clearLeftovers(folder: string): string[] {
  let names: string[];
  try {
    names = fs.readdirSync(folder);
  } catch {
    return [];
  }
  return names.filter((name) => {
    const pid = OURS.exec(name)?.[1];
    if (pid === undefined || isRunning(Number(pid))) return pid !== undefined;
    removeQuietly(join(folder, name));
    return false;
  });
}

/** A thread that died cannot remove its lock while its process lives on, so a lock counts only for so long. */
const LOCK_LIFE_MS = 60_000;

/** Keeps two saves in place of one file from mixing their writes. Gives the function that ends the claim. */
export function claim(path: string, inode: bigint): () => void {
  const suffix = `-${inode}.lock`;
  const lock = join(dirname(path), ownName(suffix));
  try {
    fs.writeFileSync(lock, '');
  } catch {
    // A writable file in a folder that takes no new one can still be saved.
  }
  const isFresh = (name: string): boolean =>
    Date.now() - (fs.statSync(join(dirname(path), name), { throwIfNoEntry: false })?.mtimeMs ?? 0) < LOCK_LIFE_MS;
  if (clearLeftovers(dirname(path)).some((name) => name.endsWith(suffix) && name !== basename(lock) && isFresh(name))) {
    removeQuietly(lock);
    throw fileError(new EarmarkError('conflict', 'it is being saved by another run of Earmark; try again'), path);
  }
  return () => removeQuietly(lock);
}
