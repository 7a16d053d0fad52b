import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { executableIn } from '../electron/cli/launch-editor.ts';
import { EarmarkError } from '../shared/errors.ts';
import { FALLBACK, fallbackFolder, prepareFallback } from './electron-fallback.ts';

export interface ElectronRuntime {
  folder: string;
  executable: string;
  version: string;
  /** True for the older Electron that comes from the npm registry. */
  fallback: boolean;
}

const DOWNLOAD_MINUTES = 5;

function runtimeIn(folder: string): ElectronRuntime | null {
  const [executable, versionFile] = [executableIn(folder), join(folder, 'version')];
  if (!existsSync(executable) || !existsSync(versionFile)) return null;
  const version = readFileSync(versionFile, 'utf8').trim().replace(/^v/, '');
  return { folder, executable, version, fallback: folder === fallbackFolder() };
}

function requireRuntimeIn(folder: string, remedy: string): ElectronRuntime {
  const runtime = runtimeIn(folder);
  if (runtime) return runtime;
  throw new EarmarkError('io', `${folder} lacks Electron's executable or its "version" file; ${remedy}`);
}

function officialRuntime(): ElectronRuntime | null {
  const home = dirname(createRequire(import.meta.url).resolve('electron/package.json'));
  // The installer writes path.txt last.
  const installed = (): ElectronRuntime | null =>
    existsSync(join(home, 'path.txt')) ? runtimeIn(join(home, 'dist')) : null;
  if (installed()) return installed();
  console.error('Downloading Electron. EARMARK_ELECTRON=registry skips this where only the npm registry is reachable.');
  const { status, error, stderr } = spawnSync(process.execPath, [join(home, 'install.js')], {
    stdio: ['ignore', 2, 'pipe'],
    encoding: 'utf8',
    timeout: DOWNLOAD_MINUTES * 60_000,
  });
  if (status === 0) return installed();
  const timedOut = (error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT';
  const cause = timedOut
    ? `it took over ${DOWNLOAD_MINUTES} minutes`
    : (error?.message ?? /.*Error.*/.exec(stderr)?.[0]);
  console.error(`The download failed: ${cause ?? stderr.trim()}`);
  return null;
}

/** The Electron that ELECTRON_OVERRIDE_DIST_PATH names, else the official one, else the fallback. */
export async function findElectron(): Promise<ElectronRuntime> {
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (override) return requireRuntimeIn(resolve(override), 'correct or unset ELECTRON_OVERRIDE_DIST_PATH');

  const official = process.env.EARMARK_ELECTRON === 'registry' ? null : officialRuntime();
  if (official) return official;

  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new EarmarkError(
      'unsupported',
      'the npm registry has an Electron for linux-x64 only; unpack an official one and set ELECTRON_OVERRIDE_DIST_PATH',
    );
  }
  console.error(`Using Electron ${FALLBACK.version} from ${FALLBACK.package}, a third party's repackaging of Cypress.`);
  return requireRuntimeIn(await prepareFallback(), 'delete the folder and try again');
}
