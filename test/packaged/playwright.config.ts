import { resolve } from 'node:path';
import { defineConfig } from '@playwright/test';

// The results are measured with the checkout's own kernels.
process.env.LACUNA_BUILD_FOLDER = resolve(__dirname, '../../dist');
// Root's display is closed to the ordinary user that the app is run as, so the tests open one of their own.
if (process.getuid?.() === 0) delete process.env.DISPLAY;

export default defineConfig({ workers: 1, timeout: 600_000, expect: { timeout: 180_000 }, reporter: 'list' });
