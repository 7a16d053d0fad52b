import { defineConfig } from 'vite';

// The command line and its worker. CommonJS starts sooner than ES modules do, and loads from Electron's archive.
export default defineConfig({
  logLevel: 'warn',
  // Loading a package's many files takes longer than converting a short one does.
  ssr: { noExternal: true },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/node',
    emptyOutDir: false,
    rolldownOptions: {
      input: {
        cli: 'electron/cli/main.ts',
        worker: 'electron/jobs/worker.ts',
        'write-audio-worker': 'electron/jobs/write-audio-worker.ts',
      },
      output: { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: 'part-[name].cjs' },
    },
  },
});
