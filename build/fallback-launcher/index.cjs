// Stands in for Electron's default app in the fallback runtime: `electron [-r MODULE] [SWITCHES] APP [ARGUMENTS]`.
/* eslint-disable @typescript-eslint/no-require-imports -- The app must load before Electron is ready, so at once. */
const { app } = require('electron');
const { statSync } = require('node:fs');
const { join, resolve } = require('node:path');

function launch(args) {
  while (args[0]?.startsWith('-')) {
    if (args.shift() === '-r') require(resolve(args.shift()));
  }
  if (args.length === 0) throw new Error('Usage: electron APP_FOLDER');
  const target = resolve(args[0]);
  Object.defineProperty(process, 'defaultApp', { value: true, enumerable: true });
  if (statSync(target).isDirectory()) {
    const manifest = require(join(target, 'package.json'));
    app.setName(manifest.productName ?? manifest.name);
    if (manifest.version) app.setVersion(manifest.version);
    app.setAppPath(target);
  }
  require(target);
}

try {
  launch(process.argv.slice(1));
} catch (error) {
  console.error(error);
  app.exit(1);
}
