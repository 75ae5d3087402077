import { createHash } from 'node:crypto';
import { finishedFrames } from '../../worker/jobs/corrected';
import { channelsOf, clipOf, randomFrom, restorationOf, texture as waves } from './scenes';

const { abs } = Math;

/** The scenes' texture, from a table that is filled as it is read: these tests need many frames of it. */
export function texture(seed) {
  const [picture, table, side] = [waves(seed), new Float32Array(3 * 1024 * 1024), 1024];
  return (x, y) => {
    const [across, down] = [2 * x + 200, 2 * y + 200];
    const pixel = [0, 0, 0];
    for (let corner = 0; corner < 4; corner++) {
      const [column, row] = [(across | 0) + (corner & 1), (down | 0) + (corner >> 1)];
      const at = 3 * (row * side + column);
      if (table[at] === 0) table.set(picture(column / 2, row / 2), at);
      const share = (1 - abs(across - column)) * (1 - abs(down - row));
      for (let c = 0; c < 3; c++) pixel[c] += share * table[at + c];
    }
    return pixel;
  };
}

export const undamaged = (scene, format = {}) => clipOf(scene, () => false, { frameCount: 20, ...format });

/** A series of normal numbers. */
export function normals(seed, count = 64) {
  const random = randomFrom(seed);
  return Array.from(
    { length: count },
    () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()),
  );
}

const WHITE = normals(9, 200_003);

/** Adds white noise to each channel. Its standard deviation may depend on the luma. */
export const noisy = (scene, deviation) => (x, y, t) => {
  const pixel = scene(x, y, t);
  const size = typeof deviation === 'function' ? deviation(pixel[0]) : deviation;
  return pixel.map(
    (value, c) => value + size * WHITE[(t * 39_119 + c * 66_601 + y * 331 + x) % WHITE.length],
  );
};

/** A failed comparison of whole frames takes minutes to print. */
export const digests = (frames) => frames.map((frame) => createHash('sha1').update(frame).digest('hex'));

export async function correct(pool, clip, corrections, { range, cuts, ...settings } = {}) {
  const restoration = { ...(await restorationOf(pool, clip, { corrections, ...settings })), cuts };
  const frames = [];
  const wanted = range ?? { from: 0, to: clip.frames.length };
  for await (const { frame } of finishedFrames(restoration, wanted, new AbortController().signal))
    frames.push(frame.slice());
  return frames;
}

/** The root mean square difference of one channel from the truth's, in 8-bit steps, over the pixels that `where` picks. */
export function errorOf(frames, truth, { channel = 0, where = () => true } = {}) {
  const { width, height } = truth.layout;
  let [sum, count] = [0, 0];
  frames.forEach((frame, t) => {
    const [own, wanted] = [frame, truth.clean[t]].map((one) =>
      channelsOf(one, truth.layout).subarray(channel * width * height),
    );
    for (let at = 0; at < width * height; at++) {
      if (!where(at % width, Math.floor(at / width), t)) continue;
      sum += (own[at] - wanted[at]) ** 2;
      count++;
    }
  });
  return 255 * Math.sqrt(sum / count);
}
