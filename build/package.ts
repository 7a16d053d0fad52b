// `npm run package`: builds, then runs electron-builder with the arguments given.
import { packageRoot } from '../electron/package-files.ts';
import { findElectron } from './electron-runtime.ts';
import { runNpm, runScript } from './script.ts';

await runScript(async () => {
  // Users get the Electron of package.json, which electron-builder fetches. Another is packaged only on request.
  const isRequested = process.env.EARMARK_ELECTRON === 'registry' || Boolean(process.env.ELECTRON_OVERRIDE_DIST_PATH);
  const runtime = isRequested ? await findElectron() : null;
  const overrides = runtime ? [`-c.electronDist=${runtime.folder}`, `-c.electronVersion=${runtime.version}`] : [];
  for (const part of ['node', 'app']) runNpm(['run', '-s', `build:${part}`], packageRoot());
  runNpm(
    ['exec', '--no', '--', 'electron-builder', '--publish=never', ...overrides, ...process.argv.slice(2)],
    packageRoot(),
  );
  return 0;
});
