import type { PixelLayout } from '../../common/clip';
import { readChannels } from '../picture/channels';
import type { Frame } from '../picture/frame';

/** The shares of red and of blue in luma. */
const LUMA_SHARES = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020: [0.2627, 0.0593] };

const clamp = (value: number): number => (value < 0 ? 0 : value > 1 ? 1 : value);

/** Three planes of red, green and blue from 0 to 1, so that clips of any pixel format can be compared. */
export function readRgb(frame: Frame, layout: PixelLayout, planes: Float32Array): void {
  readChannels(frame, layout, planes);
  if (layout.model === 'rgb') return;
  const step = 2 ** (layout.bits - 8) / (2 ** layout.bits - 1);
  const [black, lumaRange, chromaRange] = layout.fullRange ? [0, 1, 1] : [16 * step, 219 * step, 224 * step];
  const [redShare, blueShare] = LUMA_SHARES[layout.matrix];
  const pixels = layout.width * layout.height;
  for (let at = 0; at < pixels; at++) {
    const luma = (planes[at] - black) / lumaRange;
    const blue = luma + (2 * (1 - blueShare) * planes[at + pixels]) / chromaRange;
    const red = luma + (2 * (1 - redShare) * planes[at + 2 * pixels]) / chromaRange;
    planes[at] = clamp(red);
    planes[at + pixels] = clamp((luma - redShare * red - blueShare * blue) / (1 - redShare - blueShare));
    planes[at + 2 * pixels] = clamp(blue);
  }
}
