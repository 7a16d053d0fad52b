import { spawn, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

export const cliPath = resolve(import.meta.dirname, '../../dist/node/cli.cjs');

/** Runs the built command line. */
export function earmark(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [cliPath, ...args], {
    maxBuffer: 1 << 28,
    ...options,
  });
  return { status, bytes: stdout, out: String(stdout), err: String(stderr), json: () => JSON.parse(String(stdout)) };
}

export const startEarmark = (args, nodeFlags = []) =>
  spawn(process.execPath, [...nodeFlags, cliPath, ...args], { stdio: 'ignore' });
export const infoOf = (path) => earmark(['info', path, '--json']).json();
