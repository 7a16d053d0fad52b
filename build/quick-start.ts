// Plugins that shorten the start of the command line and of its threads.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { normalizePath, type Plugin } from 'vite';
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

const IMPORTER = 'earmarkImport';

/** A part that comes from a code cache cannot use `import()`, so the script in front of it imports these packages for it. */
export const importedByScript = (packages: readonly string[]): Plugin => ({
  name: 'imported-by-script',
  transform: (code) =>
    packages.reduce(
      (changed, name) => changed.replace(new RegExp(`\\bimport(?=\\(['"]${name}['"]\\))`, 'g'), IMPORTER),
      code,
    ),
});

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
    generateBundle(_, bundle) {
      const loader = bundle['part-cached-require.cjs'];
      if (loader.type !== 'chunk') this.error('the loader must be built as a part');
      for (const name of names) {
        // The script holds the loader itself, as each file that Node requires takes a millisecond.
        const run = `exports.requirePart(require('node:path').join(__dirname, 'part-${name}.cjs'), require);`;
        const importer = `globalThis.${IMPORTER} = (id) => import(id);`;
        const source = `#!/usr/bin/env node\n${loader.code}\n${importer}\n${run}\n`;
        this.emitFile({ type: 'asset', fileName: `${name}.cjs`, source });
      }
    },
    writeBundle({ dir = '' }, bundle) {
      for (const file of Object.values(bundle)) if (file.type === 'chunk') writeCache(resolve(dir, file.fileName));
    },
  };
}

type ModuleGraph = { getModuleInfo(id: string): { importedIds: string[] } | null };

/**
 * Names the part for each module that one of `roots` imports, after the roots that do. Left to itself the bundler makes
 * a part for every set of late imports that shares a module, and a command would open dozens of files to start.
 * A root is a file, followed by those that it always imports late.
 */
export function partsByRoots(roots: Record<string, string[]>): (id: string, graph: ModuleGraph) => string | null {
  let reached: [string, Set<string>][] | undefined;
  const importsOf = (files: string[], graph: ModuleGraph): Set<string> => {
    const [first, ...late] = files.map((file) => normalizePath(resolve(file)));
    const ids = new Set([...(graph.getModuleInfo(first)?.importedIds ?? []), ...late]);
    for (const id of ids) for (const imported of graph.getModuleInfo(id)?.importedIds ?? []) ids.add(imported);
    return ids;
  };
  return (id, graph) => {
    reached ??= Object.entries(roots).map(([name, files]) => [name, importsOf(files, graph)]);
    const names = reached.flatMap(([name, ids]) => (ids.has(id) ? name : []));
    return names.length > 0 ? `for-${names.join('-')}` : null;
  };
}
