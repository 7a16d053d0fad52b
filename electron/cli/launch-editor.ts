import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { EarmarkError } from '../../shared/errors.ts';
import { packageRoot } from '../package-files.ts';
import { childStatus } from './child-status.ts';

const EXECUTABLES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Electron.app/Contents/MacOS/Electron',
  win32: 'electron.exe',
};
const SANDBOX_FAILURE = /SUID sandbox helper|No usable sandbox|Failed to move to new namespace/;
const DISPLAY_FAILURE = /Missing X server|Failed to connect to Wayland/;

export const executableIn = (folder: string): string => join(folder, EXECUTABLES[process.platform] ?? 'electron');

/** Chromium refuses to start as root with its sandbox on. Everyone else keeps it. */
export const sandboxSwitches = (): string[] => (process.getuid?.() === 0 ? ['--no-sandbox'] : []);

/** Editors that are built on Electron set ELECTRON_RUN_AS_NODE in their terminals, and it would leave us no window. */
export const windowEnvironment = (): NodeJS.ProcessEnv => ({ ...process.env, ELECTRON_RUN_AS_NODE: undefined });

function cannotOpen(cause: string): EarmarkError {
  const viaNpm = process.env.npm_package_name === 'earmark';
  const example = `${viaNpm ? 'npm start --' : 'earmark'} convert in.aif out.wav`;
  return new EarmarkError('unsupported', `${cause}. The commands work without it: ${example}`);
}

export function checkDisplay(): void {
  if (process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY) return;
  throw cannotOpen('the editor needs a display, and neither DISPLAY nor WAYLAND_DISPLAY is set');
}

export function checkLibraries(executable: string): void {
  if (process.platform !== 'linux') return;
  const listing = spawnSync('ldd', [executable], { encoding: 'utf8', env: { ...process.env, LC_ALL: 'C' } });
  // Without ldd, the loader's own message will name the first library that it misses.
  if (listing.error) return;
  const missing = new Set(listing.stdout.match(/\S+(?= => not found)/g));
  if (missing.size === 0) return;
  throw cannotOpen(
    `the editor needs GTK and Chromium's other libraries, and this system lacks ${[...missing].join(', ')} ` +
      '(on Debian or Ubuntu: sudo apt install libgtk-3-0 libnss3 libgbm1 libasound2)',
  );
}

function installedElectron(): string {
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (override) return executableIn(resolve(override));
  const load = createRequire(join(packageRoot(), 'package.json'));
  try {
    // Under plain Node the package gives its executable's path, and fetches the executable on first use.
    return load('electron') as string;
  } catch (error) {
    throw cannotOpen(
      (error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND'
        ? 'the editor needs Electron: run "npm install electron" where earmark is installed'
        : 'the editor needs Electron, whose download failed: unpack one and set ELECTRON_OVERRIDE_DIST_PATH to it',
    );
  }
}

function sandboxAdvice(executable: string): EarmarkError {
  const helper = `'${join(dirname(executable), 'chrome-sandbox').replaceAll("'", String.raw`'\''`)}'`;
  return cannotOpen(
    "the editor needs Chromium's sandbox, and this system denies it user namespaces; " +
      `enable its helper with "sudo chown root ${helper} && sudo chmod 4755 ${helper}"`,
  );
}

/** Opens the editor on `files`, and gives its exit status when it has closed. */
export async function launchEditor(files: string[], executable?: string): Promise<number> {
  checkDisplay();
  executable ??= installedElectron();
  if (!existsSync(executable)) throw cannotOpen(`the editor needs Electron, and there is none at ${executable}`);
  checkLibraries(executable);

  // As absolute paths, no file's name can pass for a switch.
  const args = [...sandboxSwitches(), packageRoot(), ...files.map((file) => resolve(file))];
  const child = spawn(executable, args, { stdio: ['ignore', 'inherit', 'pipe'], env: windowEnvironment() });
  let firstOutput = '';
  child.stderr.on('data', (bytes: Buffer) => {
    if (firstOutput.length < 16_384) firstOutput += bytes.toString();
    process.stderr.write(bytes);
  });
  const status = await childStatus(child).catch((error: unknown) => {
    throw cannotOpen(`the editor needs Electron, which did not start (${EarmarkError.from(error).message})`);
  });
  if (status !== 0 && SANDBOX_FAILURE.test(firstOutput)) throw sandboxAdvice(executable);
  if (status !== 0 && DISPLAY_FAILURE.test(firstOutput)) {
    throw cannotOpen('the editor needs a display, and the one that DISPLAY or WAYLAND_DISPLAY names does not answer');
  }
  return status;
}
