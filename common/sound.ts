import { z } from 'zod';

/** Sound for playback travels as interleaved stereo, in samples of sixteen bits at this rate. */
export const SOUND_RATE = 48_000;

/** In seconds, from the clip's first frame. */
export const SoundSpan = z.object({ start: z.number().nonnegative(), length: z.number().positive().max(60) });
export type SoundSpan = z.infer<typeof SoundSpan>;
