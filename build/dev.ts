// `npm run dev`: the editor, reloading as its source changes.
import { spawn } from 'node:child_process';
import { childStatus } from '../electron/cli/child-status.ts';
import { checkDisplay, checkLibraries, sandboxSwitches, windowEnvironment } from '../electron/cli/launch-editor.ts';
import { packageRoot } from '../electron/package-files.ts';
import { findElectron } from './electron-runtime.ts';
import { runNpm, runScript } from './script.ts';

await runScript(async () => {
  checkDisplay();
  const { executable, version } = await findElectron();
  checkLibraries(executable);
  runNpm(['run', '-s', 'build:node'], packageRoot());
  const args = ['node_modules/electron-vite/bin/electron-vite.js', 'dev', '--watch', '--', ...sandboxSwitches()];
  const env = { ...windowEnvironment(), ELECTRON_EXEC_PATH: executable, ELECTRON_MAJOR_VER: version.split('.')[0] };
  return childStatus(spawn(process.execPath, args, { cwd: packageRoot(), env, stdio: 'inherit' }));
});
