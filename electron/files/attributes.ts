// A file that is written anew must get the old one's owner, permissions, access control list (ACL) and extended
// attributes. Node has no calls for the last two, so the system's own programs copy them.
import type { SpawnSyncReturns } from 'node:child_process';
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import type { Warning } from '../../shared/errors.ts';
import { removeQuietly } from './leftovers.ts';
import { attempt } from './system-errors.ts';

const PROGRAM_TIMEOUT_MS = 60_000;

/** Loaded late, as most commands start no program. */
function run(program: string, args: string[], variables: Record<string, string> = {}): SpawnSyncReturns<string> {
  return process.getBuiltinModule('node:child_process').spawnSync(program, args, {
    env: { ...process.env, ...variables },
    stdio: ['ignore', 'pipe', 'pipe'],
    encoding: 'latin1',
    timeout: PROGRAM_TIMEOUT_MS,
    windowsHide: true,
  });
}

/** Null if it failed. */
function outputOf(...call: Parameters<typeof run>): string | null {
  const { status, stdout } = run(...call);
  return status === 0 ? stdout : null;
}

const cp = (...args: string[]): SpawnSyncReturns<string> => run(fs.existsSync('/bin/cp') ? '/bin/cp' : 'cp', args);

/** BusyBox can neither copy nor set an ACL, so there a file counts as having one only if `getfacl` shows it. */
function copyLinuxAttributes(from: string, to: string): boolean {
  const { status, stderr } = cp('--attributes-only', '--preserve=mode,xattr', from, to);
  return status === 0 || (String(stderr).includes('BusyBox') && !outputOf('getfacl', ['--skip-base', from]));
}

/** PowerShell is slow to start, and needed only where an entry of the list is not marked as inherited, `(I)`. */
function copyWindowsAcl(from: string, to: string): boolean {
  const system = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32');
  const entries = outputOf(join(system, 'icacls.exe'), [from])?.match(/:\(.*/g) ?? [];
  if (entries.every((entry) => entry.includes('(I)'))) return true;
  const script =
    "$ErrorActionPreference = 'Stop'; $acl = [IO.File]::GetAccessControl($env:OLD_FILE, 'Access'); " +
    "$acl.SetSecurityDescriptorBinaryForm($acl.GetSecurityDescriptorBinaryForm(), 'Access'); " +
    '[IO.File]::SetAccessControl($env:NEW_FILE, $acl)';
  const powerShell = join(system, 'WindowsPowerShell', 'v1.0', 'powershell.exe');
  return (
    outputOf(powerShell, ['-NoProfile', '-NonInteractive', '-Command', script], { OLD_FILE: from, NEW_FILE: to }) !==
    null
  );
}

/** Behind the permissions, `ls` marks extended attributes with @ and an ACL with +. */
const isPlainMacFile = (path: string): boolean => /^\S{10} /.test(outputOf('/bin/ls', ['-ld', path]) ?? '');

/** The `cp` of macOS has no way to copy attributes alone. On APFS it can clone the file, which copies no data. */
function createAsMacCopy(from: string, to: string): number | undefined {
  if (cp('-pc', from, to).status === 0 || cp('-p', from, to).status === 0) return fs.openSync(to, 'w+');
  removeQuietly(to);
  return undefined;
}

const warning = (message: string): Warning => ({ code: 'attributes', message, offset: null });

/** Makes the empty file at `path` that is to replace `old`, and says what it could not be given. */
export function createReplacement(
  path: string,
  old: { path: string; stats: fs.BigIntStats },
): { fd: number; warnings: Warning[] } {
  const [from, to] = [resolve(old.path), resolve(path)];
  const isMac = process.platform === 'darwin';
  const needsCopy = isMac && !isPlainMacFile(from);
  const copy = needsCopy ? createAsMacCopy(from, to) : undefined;
  // It is private until it has the old file's permissions.
  const fd = copy ?? fs.openSync(path, 'wx+', 0o600);
  if (process.platform === 'win32') {
    const lost = warning("its own permissions could not be kept, so it now has its folder's; check who may open it");
    return { fd, warnings: copyWindowsAcl(from, to) ? [] : [lost] };
  }

  const [uid, gid, mode] = [old.stats.uid, old.stats.gid, old.stats.mode & 0o7777n].map(Number);
  attempt(() => fs.fchownSync(fd, -1, gid));
  const hasAttributes = isMac ? !needsCopy || copy !== undefined : copyLinuxAttributes(from, to);
  const hasGroup = fs.fstatSync(fd).gid === gid;
  // With an ACL, the group's bits are the most that any entry grants, and may be more than the group had. Another
  // group must not get them either. So in both cases the group gets no more than everyone has.
  const newMode = hasAttributes && hasGroup ? mode : (mode & ~0o070) | (mode & (mode << 3) & 0o070);
  // Disks that know no modes or owners, such as FAT, refuse these calls, and there is then nothing to lose.
  const knowsModes = attempt(() => (fs.fchmodSync(fd, newMode), true)) ?? false;
  attempt(() => fs.fchownSync(fd, uid, -1));
  const lost = [
    ...(fs.fstatSync(fd).uid === uid ? [] : ['its owner']),
    ...(hasGroup ? [] : ['its group']),
    ...(hasAttributes ? [] : ['any access control list or extended attributes']),
  ];
  if (lost.length === 0 || !knowsModes) return { fd, warnings: [] };
  const narrowed = newMode === mode ? '' : '; its group now has no more access than others have';
  return { fd, warnings: [warning(`the file that was replaced could not pass on ${lost.join(' or ')}${narrowed}`)] };
}
