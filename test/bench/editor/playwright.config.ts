import { defineConfig } from '@playwright/test';

export default defineConfig({
  testMatch: '*.bench.ts',
  timeout: 900_000,
  reporter: 'list',
  outputDir: '../../../test-results',
});
