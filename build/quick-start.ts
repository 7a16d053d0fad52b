// Plugins that shorten the start of the command line and of its threads.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { normalizePath, type Plugin } from 'vite';
import { cacheHeadOf, cachePathOf, compilePart, DEFERRED_PREFIX } from '../electron/cached-require.ts';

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
 *
 * The modules that match one of `deferred`, and all that only they import, go into parts that load at their first use.
 */
export function partsByRoots(
  roots: Record<string, string[]>,
  deferred: Record<string, RegExp>,
): (id: string, graph: ModuleGraph) => string | null {
  type Reach = [name: string, ids: Set<string>];
  let reached: { atStart: Reach[]; later: Reach[] } | undefined;
  const isDeferred = (id: string): boolean => Object.values(deferred).some((pattern) => pattern.test(id));

  function findReaches(graph: ModuleGraph): NonNullable<typeof reached> {
    const importsOf = (id: string): string[] => graph.getModuleInfo(id)?.importedIds ?? [];
    const withImports = (first: string[]): Set<string> => {
      const ids = new Set(first);
      for (const id of ids) for (const imported of importsOf(id)) if (!isDeferred(imported)) ids.add(imported);
      return ids;
    };
    const atStart = Object.entries(roots).map(([name, files]): Reach => {
      const [first, ...late] = files.map((file) => normalizePath(resolve(file)));
      return [name, withImports([...importsOf(first).filter((id) => !isDeferred(id)), ...late])];
    });
    const all = new Set(atStart.flatMap(([, ids]) => [...ids]));
    for (const id of all) for (const imported of importsOf(id)) all.add(imported);
    const later = Object.entries(deferred).map(([name, pattern]): Reach => [
      name,
      withImports([...all].filter((id) => pattern.test(id))),
    ]);
    return { atStart, later };
  }

  return (id, graph) => {
    reached ??= findReaches(graph);
    const nameIn = (prefix: string, reaches: Reach[]): string | null => {
      const names = reaches.flatMap(([name, ids]) => (ids.has(id) ? name : []));
      return names.length > 0 ? `${prefix}${names.join('-')}` : null;
    };
    return nameIn('for-', reached.atStart) ?? nameIn(DEFERRED_PREFIX, reached.later);
  };
}
