// The temporary files and locks that a save keeps beside its target. Each names its owner, a process on a machine, so
// that those of a run that was killed can be told from those in use. A process id says that only on its own machine;
// what another machine has left on a shared disk is judged by its age.
import fs from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { digestOfText } from '../../shared/text/digest.ts';
import { statQuietly } from './identity.ts';
import { attempt, systemCode } from './system-errors.ts';

const LEFTOVER = /^\.earmark-([\w-]+)\.(tmp|lock)$/;
const OWNER = /^m([\da-f]+)-(\d+)-/;

/** A writer may pause for hours, as in a recording. */
const TEMPORARY_LIFE_MS = 24 * 3600_000;
/** A thread that died cannot remove its lock while its process lives on, so any lock counts only for so long. */
const LOCK_LIFE_MS = 60_000;
/** A lock is made and then signed. One that stays unsigned was left between the two. */
const UNSIGNED_LOCK_LIFE_MS = 2000;
/** Listing a large folder for each of its files would take quadratic time. */
const LARGE_FOLDER = { names: 200, listedEveryMs: 60_000 };

/** Sets this thread apart from the others, and from an earlier process with the same id. */
const thread = `${Math.random().toString(36).slice(2)}-${Date.now().toString(36)}`;
const nextListings = new Map<string, number>();
let machine: string | undefined;
let count = 0;

/** Equal for processes that see each other's ids. On Linux, clones share a host name and containers a kernel. */
function thisMachine(): string {
  return (machine ??= digestOfText(
    [
      hostname(),
      attempt(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8')),
      attempt(() => fs.readlinkSync('/proc/self/ns/pid')),
    ].join(),
  ));
}

/** How the marks of all of this process's threads start. */
export const processMark = (): string => `m${thisMachine()}-${process.pid}-`;

/** Names this process, and differs on every call. */
export const newOwnerMark = (): string => `${processMark()}${thread}-${count++}`;

export const temporaryBeside = (path: string): string => join(dirname(path), `.earmark-${newOwnerMark()}.tmp`);

/** For cleaning up, where a second failure must not hide the first. */
export const removeQuietly = (path: string): void => attempt(() => fs.unlinkSync(path));

function stateOf(ownerMark: string): 'running' | 'ended' | 'unknown' {
  const [, ownerMachine, pid] = OWNER.exec(ownerMark) ?? [];
  if (ownerMachine !== thisMachine()) return 'unknown';
  try {
    process.kill(Number(pid), 0);
    return 'running';
  } catch (error) {
    return systemCode(error) === 'EPERM' ? 'running' : 'ended';
  }
}

/** By the disk's own clock, which on a server may be hours from ours. A new file shows its time. */
function ageOf(path: string): number {
  const probe = temporaryBeside(path);
  attempt(() => fs.closeSync(fs.openSync(probe, 'wx')));
  const now = Number(statQuietly(probe)?.mtimeMs ?? Date.now());
  removeQuietly(probe);
  return now - Number(statQuietly(path)?.mtimeMs ?? now);
}

export const ownerOfLock = (path: string): string | undefined => attempt(() => fs.readFileSync(path, 'utf8'));

export function removeLockIfAbandoned(path: string): void {
  const owner = ownerOfLock(path) ?? '';
  const isAbandoned = stateOf(owner) === 'ended' || ageOf(path) > (owner ? LOCK_LIFE_MS : UNSIGNED_LOCK_LIFE_MS);
  // An owner that ended well has removed its lock, and the one that is there now is another's.
  if (isAbandoned && (ownerOfLock(path) ?? '') === owner) removeQuietly(path);
}

/** Removes what killed runs have left in a folder. `ended` is the mark of one that is known to be over, as after a restart. */
export function clearLeftovers(folder: string, ended?: string): void {
  if (Date.now() < (nextListings.get(folder) ?? 0)) return;
  const names = attempt(() => fs.readdirSync(folder)) ?? [];
  if (names.length > LARGE_FOLDER.names) nextListings.set(folder, Date.now() + LARGE_FOLDER.listedEveryMs);
  for (const name of names) {
    const match = LEFTOVER.exec(name);
    if (!match) continue;
    const [path, state] = [join(folder, name), ended && match[1].startsWith(ended) ? 'ended' : stateOf(match[1])];
    if (match[2] === 'lock') removeLockIfAbandoned(path);
    else if (state === 'ended' || (state === 'unknown' && ageOf(path) > TEMPORARY_LIFE_MS)) removeQuietly(path);
  }
}
