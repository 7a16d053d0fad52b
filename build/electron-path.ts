// `npm run -s electron:path`: prints the folder of the Electron to run, and nothing else, on standard output.
import { findElectron } from './electron-runtime.ts';
import { runScript } from './script.ts';

await runScript(async () => {
  console.log((await findElectron()).folder);
  return 0;
});
