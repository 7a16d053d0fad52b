import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

/** Long sweeps, and runs against other programs or their files. `npm run test:long` has them. */
export const LONG_TESTS = 'tests/**/*.long.test.ts';
const SHARED_TESTS = 'tests/shared/**/*.test.ts';

export const common = {
  setupFiles: ['tests/support/seed.ts'],
  // Batches keep a cache there, which must not go into the developer's own.
  env: { EARMARK_DATA_FOLDER: join(tmpdir(), 'earmark-test-data') },
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // By default one core is left free, which on two cores doubles the time.
  maxWorkers: '100%',
};

export default defineConfig({
  test: {
    projects: [
      // These tests change nothing global, and loading the code anew for each would take longer than they do.
      { test: { ...common, name: 'shared', include: [SHARED_TESTS], exclude: [LONG_TESTS], isolate: false } },
      { test: { ...common, name: 'app', include: ['tests/**/*.test.ts'], exclude: [LONG_TESTS, SHARED_TESTS] } },
    ],
  },
});
