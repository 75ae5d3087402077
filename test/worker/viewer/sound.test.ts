import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SOUND_RATE } from '../../../common/sound';
import { openSource } from '../../../worker/media';
import { readSound } from '../../../worker/viewer/sound';
import { scratchFolder } from '../../main/support/folders';
import { ffmpeg } from '../../support/editor/footage';

const signal = new AbortController().signal;

test.each([
  ['clip.mp4', 'mpeg4', 'aac'],
  ['clip.mkv', 'ffv1', 'flac'],
  ['clip.ts', 'mpeg2video', 'mp2'],
])('a beep comes with its frame, whichever piece of %s is read', async (name, video, audio) => {
  const path = join(scratchFolder(), name);
  const beep = "aevalsrc='if(between(t,3,3.2),sin(2000*t),0)':d=4:s=44100";
  ffmpeg([
    '-f',
    'lavfi',
    '-i',
    'color=s=32x32:d=4',
    '-f',
    'lavfi',
    '-i',
    beep,
    '-c:v',
    video,
    '-c:a',
    audio,
    path,
  ]);
  const source = await openSource(path, signal);
  for (const start of [0, 2.5]) {
    const samples = new Int16Array(
      new Uint8Array(await readSound(source, { start, length: 4 }, signal)).buffer,
    );
    expect(samples).toHaveLength(2 * 4 * SOUND_RATE);
    const heardAt = start + samples.findIndex((sample) => Math.abs(sample) > 8000) / 2 / SOUND_RATE;
    expect(Math.abs(heardAt - 3)).toBeLessThan(0.015);
  }
});
