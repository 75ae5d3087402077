import { resolve } from 'node:path';
import { defineConfig } from '@playwright/test';

// The results are measured with the checkout's own kernels.
process.env.LACUNA_BUILD_FOLDER = resolve(__dirname, '../../dist');

export default defineConfig({ workers: 1, timeout: 600_000, expect: { timeout: 180_000 }, reporter: 'list' });
