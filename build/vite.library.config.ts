import { defineConfig } from 'vite';

// One build for both entries, so that they share their classes.
export default defineConfig({
  logLevel: 'warn',
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/lib',
    rolldownOptions: {
      input: { index: 'electron/index.ts', formats: 'shared/index.ts' },
      output: { entryFileNames: '[name].js', chunkFileNames: 'part-[name].js' },
    },
  },
});
