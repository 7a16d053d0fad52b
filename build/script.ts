// What the scripts in this folder share: calling npm, and ending with a message instead of a stack trace.
import { spawnSync } from 'node:child_process';
import { EarmarkError } from '../shared/errors.ts';

/** Runs npm with its output on standard error, which leaves standard output to the script's result. */
export function runNpm(args: string[], cwd: string): void {
  // Going through npm's own script needs no shell on Windows.
  const npmScript = process.env.npm_execpath;
  const options = { cwd, stdio: ['ignore', 2, 2] satisfies ['ignore', number, number] };
  const { status, error } = npmScript?.endsWith('npm-cli.js')
    ? spawnSync(process.execPath, [npmScript, ...args], options)
    : spawnSync('npm', args, { ...options, shell: process.platform === 'win32' });
  if (status !== 0) throw new EarmarkError('io', `"npm ${args.join(' ')}" failed${error ? `: ${error.message}` : ''}`);
}

/** Runs a script's work, which gives the exit status. */
export async function runScript(work: () => Promise<number>): Promise<void> {
  try {
    process.exitCode = await work();
  } catch (error) {
    console.error(`earmark: ${EarmarkError.from(error).message}`);
    process.exitCode = 1;
  }
}
