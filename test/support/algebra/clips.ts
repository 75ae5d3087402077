import type { PixelLayout } from '../../../common/clip';
import type { FrameRange } from '../../../common/frames';
import { runsOf, type Runs } from '../../../common/masks/runs';
import { RestoreSettings } from '../../../common/settings';
import type { Footage } from '../../../worker/picture/footage';
import { restoreFrames } from '../../../worker/restore';
import { openCompleter } from '../../../worker/solver/backends';
import type { ThreadPool } from '../../../worker/threads/pool';
import { seeded, tabulate } from './matrices';

export const layoutOf = (width: number, height: number, rest: Partial<PixelLayout> = {}): PixelLayout => ({
  width,
  height,
  model: 'rgb',
  bits: 8,
  chromaShiftX: 0,
  chromaShiftY: 0,
  alpha: false,
  matrix: 'bt601',
  fullRange: true,
  scan: 'progressive',
  ...rest,
});

export const trackOf = <Item>(items: Item[]) => ({
  async *read({ from, to }: FrameRange) {
    yield* items.slice(from, to);
  },
});

export type Clip = Footage & { frames: Uint8Array[] };

export const clipOf = (layout: PixelLayout, frames: Uint8Array[]): Clip => ({
  layout,
  frames,
  frameCount: frames.length,
  ...trackOf(frames),
});

/** Masks that leave each pixel observed with the chance `share`. */
export function scatteredDamage({ layout, frameCount }: Footage, share: number): Runs[] {
  const random = seeded(1);
  const bitmap = new Uint8Array(layout.width * layout.height);
  return tabulate(frameCount, () => runsOf(bitmap.map(() => (Math.abs(random()) < share ? 0 : 255))));
}

/** An 8-bit clip without subsampling, with `value` in place of the damaged pixels. */
export function erased({ layout, frames }: Clip, damage: Runs[], value = 0): Clip {
  const erase = (frame: Uint8Array, runs: Runs) => {
    for (let plane = 0; plane < frame.length; plane += layout.width * layout.height) {
      for (let i = 0; i < runs.length; i += 2)
        frame.fill(value, plane + runs[i], plane + runs[i] + runs[i + 1]);
    }
    return frame;
  };
  return clipOf(
    layout,
    frames.map((frame, index) => erase(Uint8Array.from(frame), damage[index])),
  );
}

export async function restoreClip(
  pool: ThreadPool,
  footage: Footage,
  damage: Runs[],
  options: object,
  range?: FrameRange,
) {
  const settings = RestoreSettings.parse(options);
  const restoration = {
    footage,
    masks: trackOf(damage),
    settings,
    pool,
    completer: await openCompleter(pool, settings.backend),
  };
  const [frames, reports] = [[], []];
  const { signal } = new AbortController();
  for await (const { frame, report } of restoreFrames(
    restoration,
    range ?? { from: 0, to: footage.frameCount },
    signal,
  )) {
    frames.push(Uint8Array.from(frame));
    reports.push(report);
  }
  return { ...clipOf(footage.layout, frames), report: reports.find(Boolean) };
}
