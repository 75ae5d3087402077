import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeWhole } from '../files';
import { dataFolder } from '../user-folders';
import { logError } from './log';

const DEFAULT_CACHE_CAP = 10e9;

// Loose, so that what a newer release wrote is kept.
const Preferences = z.looseObject({
  /** `startedFor` is the clip whose opening made the project. */
  recent: z
    .array(z.object({ path: z.string(), openedAt: z.number(), startedFor: z.string().optional() }))
    .catch([]),
  /** In bytes, for each project. */
  cacheCap: z.number().positive().catch(DEFAULT_CACHE_CAP),
  /** The project whose queue was at work, to be taken up at the next start. */
  resume: z.string().nullable().catch(null),
  /** The sample's project, once it has been made. */
  sample: z.string().nullable().catch(null),
  window: z
    .object({ width: z.int().positive(), height: z.int().positive(), maximised: z.boolean() })
    .catch({ width: 1600, height: 1000, maximised: false }),
});
export type Preferences = z.infer<typeof Preferences>;

const path = (): string => join(dataFolder(), 'preferences.json');

/** Whatever is missing or damaged takes its default. */
export function readPreferences(): Preferences {
  try {
    return Preferences.parse(JSON.parse(readFileSync(path(), 'utf8')));
  } catch {
    return Preferences.parse({});
  }
}

/** Starts from what is on disk, since the desktop and the browser host may both be running. */
export function updatePreferences(change: Partial<Preferences>): void {
  writeWhole(path(), JSON.stringify({ ...readPreferences(), ...change }, null, 2));
}

/** For conveniences, without which work goes on. */
export function rememberIfPossible(change: Partial<Preferences>): void {
  try {
    updatePreferences(change);
  } catch (error) {
    logError('Saving the preferences', error);
  }
}
