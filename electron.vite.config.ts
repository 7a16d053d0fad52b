import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'electron-vite';
import { resolve } from 'node:path';
import { EXTERNAL_CODECS } from './build/codec-packages.ts';

// CommonJS loads from Electron's archive and in a sandboxed preload. Libraries are bundled, but for some codecs.
const output = { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: 'chunks/[name]-[hash].cjs' } as const;
const license = { fileName: 'LICENSES.md' };
const forNode = (outDir: string, input: Record<string, string>): object => ({
  logLevel: 'warn',
  build: {
    outDir,
    target: 'node20',
    externalizeDeps: false,
    license,
    rolldownOptions: { input, output, external: EXTERNAL_CODECS, checks: { ineffectiveDynamicImport: false } },
  },
});

export default defineConfig({
  main: forNode('dist/main', {
    index: 'electron/app/index.ts',
    'row-worker': 'electron/jobs/window/row-worker.ts',
    'playback-worker': 'electron/jobs/window/playback-worker.ts',
    'scan-worker': 'electron/jobs/window/scan-worker.ts',
    'document-worker': 'electron/jobs/window/document-worker.ts',
  }),
  preload: forNode('dist/preload', { index: 'electron/app/preload.ts' }),
  renderer: {
    root: 'renderer',
    logLevel: 'warn',
    plugins: [vue({ features: { optionsAPI: false } })],
    // The main process puts a fresh nonce in its place on each load.
    html: { cspNonce: 'CSP_NONCE' },
    build: {
      outDir: 'dist/renderer',
      target: 'chrome130',
      minify: true,
      license,
      assetsInlineLimit: 0,
      // The page shares modules that name the codecs, and never calls them.
      rolldownOptions: { input: resolve('renderer/index.html'), external: [...EXTERNAL_CODECS, 'libopus-wasm'] },
    },
  },
});
