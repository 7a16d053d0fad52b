// Plugins that shorten the start of the command line and of its threads.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import type { Plugin } from 'vite';
import { cacheHeadOf, cachePathOf, compilePart } from '../electron/cached-require.ts';

/** Makes `importers` load the module `id` only when they first use one of its members, by requiring `target`. */
export function lazyModule(id: string, importers: RegExp, target = id): Plugin {
  const standIn = `\0lazy:${id}.cjs`;
  const code = `module.exports = new Proxy({}, { get: (_, key) => key !== '__esModule' && require('${target}')[key] });`;
  return {
    name: `lazy ${id}`,
    enforce: 'pre',
    resolveId(wanted, importer = '') {
      if (importer === standIn) return { id: wanted, external: true };
      return wanted === id && importers.test(importer) ? standIn : null;
    },
    load: (wanted) => (wanted === standIn ? code : null),
  };
}

function writeCache(path: string): void {
  const source = readFileSync(path);
  // V8 would leave each function for its first call. The cache records the flags, so they go back before it is made.
  setFlagsFromString('--no-lazy');
  const script = compilePart(path, source);
  setFlagsFromString('--lazy');
  writeFileSync(cachePathOf(path), Buffer.concat([cacheHeadOf(source), script.createCachedData()]));
}

/** Adds a script NAME.cjs that runs part-NAME.cjs, for each name, and a code cache for every part. */
export function cachedScripts(names: string[]): Plugin {
  return {
    name: 'cached-scripts',
    // Only the script in front of a part is run by the system.
    transform: (code) => (code.startsWith('#!') ? code.replace(/.*/, '') : null),
    generateBundle() {
      for (const name of names) {
        const run = `require('./part-cached-require.cjs').requirePart(require.resolve('./part-${name}.cjs'), require);`;
        this.emitFile({ type: 'asset', fileName: `${name}.cjs`, source: `#!/usr/bin/env node\n${run}\n` });
      }
    },
    writeBundle({ dir = '' }, bundle) {
      for (const file of Object.values(bundle)) if (file.type === 'chunk') writeCache(join(dir, file.fileName));
    },
  };
}
