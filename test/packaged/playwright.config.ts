import { defineConfig } from '@playwright/test';

export default defineConfig({ workers: 1, timeout: 600_000, expect: { timeout: 180_000 }, reporter: 'list' });
