// Finding and running the user's ffmpeg. We neither bundle nor need it.
import fs from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { EarmarkError } from '../../../shared/errors.ts';
import type { ByteSink } from '../../../shared/io/sink.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import { MEBIBYTE } from '../../../shared/limits.ts';
import { statQuietly } from '../../files/identity.ts';
import { attempt } from '../../files/system-errors.ts';
import { defaultDataFolder } from '../../files/data-folder.ts';

const CANCEL_POLL_MS = 50;
const MAX_OUTPUT_BYTES = 64 * MEBIBYTE;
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

/** The one that EARMARK_FFMPEG or the editor's settings name, or else the one on the path. */
export function locateFfmpeg(dataFolder = defaultDataFolder()): { named?: string; found?: string } {
  const named = process.env.EARMARK_FFMPEG || namedInSettings(dataFolder);
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...(process.platform === 'darwin' ? MAC_FOLDERS : [])];
  // Only absolute folders, so that a program which lies among the audio files is never run.
  const onPath = folders
    .filter(isAbsolute)
    .map((folder) => join(folder, process.platform === 'win32' ? 'ffmpeg.exe' : 'ffmpeg'));
  return { named, found: (named ? [named] : onPath).find((path) => statQuietly(path)?.isFile()) };
}

/** `need` starts the error if there is none. */
export function findFfmpeg(need: string, dataFolder?: string): string {
  const { named, found } = locateFfmpeg(dataFolder);
  if (found) return found;
  const install = INSTALL_COMMANDS[process.platform] ?? 'sudo apt install ffmpeg';
  const remedy = named ? `there is none at ${named}` : `install it, as with "${install}"`;
  throw new EarmarkError(
    'unsupported',
    `${need} without ffmpeg; ${remedy}, or choose it in the editor under File, "Locate ffmpeg"`,
  );
}

export interface FfmpegOutput {
  succeeded: boolean;
  output: Buffer;
  log: string;
}

export const lastLine = (log: string): string =>
  (log.trim().split(/\r?\n/).at(-1) ?? '').replace(/^(?:\[.*?\] |file:.*: )/, '');

interface Streams {
  /** Takes its standard output, which is then not kept. */
  onOutput?(text: string): void;
  /** Writes its standard input. */
  feed?(input: ByteSink): Promise<void>;
}

/** Runs it with no shell. Cancelling ends it. */
export async function runFfmpeg(
  program: string,
  args: readonly string[],
  { signal }: Pick<JobControl, 'signal'>,
  { onOutput, feed }: Streams = {},
): Promise<FfmpegOutput> {
  // Loaded late, as a batch only asks whether there is an ffmpeg.
  const { spawn } = process.getBuiltinModule('node:child_process');
  const child = spawn(program, ['-nostdin', '-hide_banner', '-nostats', ...args], {
    stdio: 'pipe',
    windowsHide: true,
    env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1' },
  });
  const [output, log]: Buffer[][] = [[], []];
  let room = MAX_OUTPUT_BYTES;
  const keep = (parts: Buffer[], bytes: Buffer): void => void ((room -= bytes.length) >= 0 && parts.push(bytes));
  child.stdout.on('data', (bytes: Buffer) => (onOutput ? onOutput(bytes.toString()) : keep(output, bytes)));
  child.stderr.on('data', (bytes: Buffer) => keep(log, bytes));
  const poll = setInterval(() => signal?.aborted && child.kill('SIGKILL'), CANCEL_POLL_MS);
  const ended = new Promise((resolve, reject) => child.on('close', resolve).on('error', reject));
  // A write fails only once ffmpeg has ended, and its log then says why.
  let isBroken = false;
  child.stdin.on('error', () => {});
  const write: ByteSink['write'] = (_, bytes) =>
    new Promise((resolve, reject) =>
      child.stdin.write(bytes, (error) => {
        isBroken ||= Boolean(error);
        return error ? reject(error) : resolve();
      }),
    );
  const fed = feed?.({ seekable: false, write }).catch(async (error: unknown) => {
    if (isBroken) return;
    child.kill('SIGKILL');
    await ended;
    throw EarmarkError.from(error);
  });
  try {
    const [status] = await Promise.all([ended, Promise.resolve(fed).then(() => child.stdin.end())]);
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
