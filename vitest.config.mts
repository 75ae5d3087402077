import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/build.ts',
    setupFiles: 'test/support/seed.ts',
    env: {
      LACUNA_BUILD_FOLDER: resolve(import.meta.dirname, 'dist'),
      LACUNA_HOME: resolve(import.meta.dirname, '.cache/test-home'),
    },
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
