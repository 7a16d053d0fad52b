import { defineConfig } from 'vite';
import { EXTERNAL_CODECS } from './codec-packages.ts';
import { cachedScripts, importedByScript, lazyModule, partsByRoots } from './quick-start.ts';

const SCRIPTS = {
  cli: 'electron/cli/main.ts',
  worker: 'electron/jobs/worker.ts',
  'write-audio-worker': 'electron/jobs/write-audio-worker.ts',
  'md5-worker': 'electron/jobs/measuring/md5-worker.ts',
};

/** What starts often, and must load no more than it needs. */
const ROOTS = {
  cli: [SCRIPTS.cli],
  samples: [SCRIPTS['write-audio-worker']],
  info: ['electron/cli/commands/info.ts', 'electron/jobs/open.ts'],
  convert: ['electron/cli/commands/convert.ts'],
  batch: ['electron/jobs/batch-task.ts'],
};

/** What the roots import and most runs never call. It must not be used while a module that imports it loads. */
const DEFERRED = {
  zod: /node_modules\/zod\//,
  xml: /shared\/formats\/embedded\/xml\.ts$/,
  flac: /shared\/formats\/flac\/write\.ts$/,
  lossy: /shared\/formats\/(mp3|ogg)\/write\.ts$/,
  patching: /shared\/formats\/chunked\/in-place\.ts$/,
  embedding: /shared\/formats\/embedded\/write\.ts$/,
};

// The command line and its threads. CommonJS starts sooner than ES modules do, and loads from Electron's archive.
export default defineConfig({
  logLevel: 'warn',
  // Loading a package's many files takes longer than converting a short one does.
  ssr: { noExternal: true, external: EXTERNAL_CODECS },
  plugins: [
    // Few files have legacy text, and commander starts no programs for us.
    lazyModule('iconv-lite', /shared[\\/]text/, './part-iconv-lite.cjs'),
    lazyModule('node:child_process', /node_modules[\\/]commander/),
    // Some are ES modules, which an older Electron cannot require.
    importedByScript(EXTERNAL_CODECS),
    cachedScripts(Object.keys(SCRIPTS)),
  ],
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/node',
    emptyOutDir: false,
    minify: true,
    license: { fileName: 'LICENSES.md' },
    rolldownOptions: {
      input: { ...SCRIPTS, 'cached-require': 'electron/cached-require.ts', 'iconv-lite': 'iconv-lite' },
      output: {
        format: 'cjs',
        entryFileNames: 'part-[name].cjs',
        chunkFileNames: 'part-[name].cjs',
        dynamicImportInCjs: false,
        codeSplitting: {
          includeDependenciesRecursively: false,
          groups: [{ name: partsByRoots(ROOTS, DEFERRED), debugName: 'roots' }],
        },
      },
    },
  },
});
