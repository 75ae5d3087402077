import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { APP_ID } from '../../../main/desktop/app-id';

test("the app gives Windows the id that the installer's shortcuts have", () => {
  expect(readFileSync('electron-builder.yml', 'utf8').split(/\r?\n/)).toContain(`appId: ${APP_ID}`);
});
