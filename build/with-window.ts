// Builds the app, then runs Node on the arguments with an Electron and a display at hand: a virtual one if need be.
import { spawn, spawnSync } from 'node:child_process';
import { childStatus } from '../electron/cli/child-status.ts';
import { checkLibraries, windowEnvironment } from '../electron/cli/launch-editor.ts';
import { packageRoot } from '../electron/package-files.ts';
import { EarmarkError } from '../shared/errors.ts';
import { findElectron } from './electron-runtime.ts';
import { runNpm, runScript } from './script.ts';

await runScript(async () => {
  const headless = process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY;
  if (headless && spawnSync('xvfb-run', ['--help']).error) {
    throw new EarmarkError('io', 'there is no display, and no xvfb-run to make one; install the package xvfb');
  }
  const { folder, executable } = await findElectron();
  checkLibraries(executable);
  for (const part of ['node', 'app']) runNpm(['run', '-s', `build:${part}`], packageRoot());

  const display = headless ? ['xvfb-run', '--auto-servernum', '--server-args=-screen 0 2880x1800x24'] : [];
  const [program, ...args] = [...display, process.execPath, ...process.argv.slice(2)];
  const env = { ...windowEnvironment(), ELECTRON_OVERRIDE_DIST_PATH: folder };
  return childStatus(spawn(program, args, { cwd: packageRoot(), env, stdio: 'inherit' }));
});
