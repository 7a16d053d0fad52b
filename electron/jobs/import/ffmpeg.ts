// Finding and running the user's ffmpeg. We neither bundle nor need it.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { EarmarkError } from '../../../shared/errors.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import { MEBIBYTE } from '../../../shared/limits.ts';
import { statQuietly } from '../../files/identity.ts';
import { attempt } from '../../files/system-errors.ts';
import { defaultDataFolder } from '../../files/data-folder.ts';

const CANCEL_POLL_MS = 50;
const MOST_OUTPUT_BYTES = 64 * MEBIBYTE;
/** An app that the Finder starts does not get the shell's path. */
const MAC_FOLDERS = ['/opt/homebrew/bin', '/usr/local/bin', '/opt/local/bin'];
const INSTALL_COMMANDS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'brew install ffmpeg',
  win32: 'winget install ffmpeg',
};

function namedInSettings(dataFolder: string): string | undefined {
  const settings = attempt(
    () => JSON.parse(fs.readFileSync(join(dataFolder, 'settings.json'), 'utf8')) as { ffmpeg?: unknown },
  );
  return typeof settings?.ffmpeg === 'string' ? settings.ffmpeg : undefined;
}

/** The one that EARMARK_FFMPEG or the editor's settings name, or else the one on the path. `need` starts the error. */
export function findFfmpeg(need: string, dataFolder = defaultDataFolder()): string {
  const named = process.env.EARMARK_FFMPEG || namedInSettings(dataFolder);
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...(process.platform === 'darwin' ? MAC_FOLDERS : [])];
  // Only absolute folders, so that a program which lies among the audio files is never run.
  const onPath = folders
    .filter(isAbsolute)
    .map((folder) => join(folder, process.platform === 'win32' ? 'ffmpeg.exe' : 'ffmpeg'));
  const found = (named ? [named] : onPath).find((path) => statQuietly(path)?.isFile());
  if (found) return found;
  const install = INSTALL_COMMANDS[process.platform] ?? 'sudo apt install ffmpeg';
  const remedy = named ? `there is none at ${named}` : `install it, as with "${install}"`;
  throw new EarmarkError(
    'unsupported',
    `${need}, which Earmark cannot decode without ffmpeg; ${remedy}, or choose it in the editor under File, "Locate ffmpeg"`,
  );
}

export interface FfmpegOutput {
  succeeded: boolean;
  output: Buffer;
  log: string;
}

/** Runs it with no shell. Cancelling ends it. With `onOutput`, standard output goes there and is not kept. */
export async function runFfmpeg(
  program: string,
  args: readonly string[],
  { signal }: Pick<JobControl, 'signal'>,
  onOutput?: (text: string) => void,
): Promise<FfmpegOutput> {
  const child = spawn(program, ['-nostdin', '-hide_banner', '-nostats', ...args], {
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
    env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1' },
  });
  const [output, log]: Buffer[][] = [[], []];
  let room = MOST_OUTPUT_BYTES;
  const keep = (parts: Buffer[], bytes: Buffer): void => void ((room -= bytes.length) >= 0 && parts.push(bytes));
  child.stdout.on('data', (bytes: Buffer) => (onOutput ? onOutput(bytes.toString()) : keep(output, bytes)));
  child.stderr.on('data', (bytes: Buffer) => keep(log, bytes));
  const poll = setInterval(() => signal?.aborted && child.kill('SIGKILL'), CANCEL_POLL_MS);
  try {
    const status = await new Promise((resolve, reject) => child.on('close', resolve).on('error', reject));
    // Ctrl+C reaches ffmpeg too, which may end before we have heard of it.
    if (status !== 0) await new Promise((resolve) => setTimeout(resolve, CANCEL_POLL_MS));
    throwIfCancelled({ signal });
    return { succeeded: status === 0, output: Buffer.concat(output), log: Buffer.concat(log).toString() };
  } catch (error) {
    if (error instanceof EarmarkError) throw error;
    throw new EarmarkError('io', `${program} did not start (${EarmarkError.from(error).message})`);
  } finally {
    clearInterval(poll);
  }
}
