import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { nameKey } from '../../shared/export/file-names.ts';
import { digestOfText } from '../../shared/text/digest.ts';
import { newOwnerMark, ownerOfLock, removeLockIfAbandoned, removeQuietly } from './leftovers.ts';
import { attempt, refusal, systemCode } from './system-errors.ts';
import type { Target } from './target.ts';

const MAX_WAIT_MS = 5000;
const TRY_EVERY_MS = 15;

const busy = (name: string): Error =>
  refusal(name, 'conflict', 'it is being saved by another run of Earmark; try again');

/** Inode numbers differ between the machines that share a disk, so the name counts. Hard links need the number too. */
function lockPathsOf({ path, stats }: Target): string[] {
  const keys = [digestOfText(nameKey(basename(path))), ...(stats && stats.nlink > 1n ? [`inode-${stats.ino}`] : [])];
  return keys.map((key) => join(dirname(path), `.earmark-for-${key}.lock`));
}

/** Gives false where the folder takes no new file; a writable file in it can still be saved in place. */
async function take(lock: string, owner: string, name: string): Promise<boolean> {
  for (const deadline = Date.now() + MAX_WAIT_MS; Date.now() < deadline;) {
    try {
      const fd = fs.openSync(lock, 'wx');
      attempt(() => fs.writeFileSync(fd, owner));
      attempt(() => fs.closeSync(fd));
      return true;
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') return false;
    }
    removeLockIfAbandoned(lock);
    await new Promise((resolve) => setTimeout(resolve, TRY_EVERY_MS));
  }
  throw busy(name);
}

/**
 * Runs `work` while no other run of Earmark changes the target. `confirm` throws if the lock was taken for abandoned
 * meanwhile, and otherwise makes it count anew.
 */
export async function whileLocked<T>(target: Target, work: (confirm: () => void) => Promise<T>): Promise<T> {
  const owner = newOwnerMark();
  const held: string[] = [];
  // On a full disk our own lock stays unsigned.
  const isOurs = (lock: string): boolean => [owner, ''].includes(ownerOfLock(lock) ?? 'gone');
  try {
    for (const lock of lockPathsOf(target)) if (await take(lock, owner, target.name)) held.push(lock);
    return await work(() => {
      if (!held.every(isOurs)) throw busy(target.name);
      for (const lock of held) attempt(() => fs.writeFileSync(lock, owner, { flag: 'r+' }));
    });
  } finally {
    held.filter(isOurs).forEach(removeQuietly);
  }
}
