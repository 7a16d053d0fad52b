import { rmSync } from 'node:fs';
import { join } from 'node:path';

/** electron-builder removes Electron's default app only from an Electron that it has fetched itself. */
export default function afterPack({ appOutDir }) {
  rmSync(join(appOutDir, 'resources', 'default_app.asar'), { force: true });
}
