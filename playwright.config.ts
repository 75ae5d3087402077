import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'test/e2e',
  workers: 1,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  globalSetup: './test/e2e/say-what-is-skipped.ts',
  projects: [{ name: 'desktop' }, { name: 'browser', grep: /@both/ }],
});
