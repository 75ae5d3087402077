import { clippedBox, grownBox } from '../../../common/geometry';
import { clamp } from '../../../common/numbers';
import type { Heap } from '../../kernels/simd/heap';
import { slide } from '../../motion/block-matching';
import { columnOf, indexOf, rowOf, STEP } from '../../motion/plane';
import { mean, spread } from '../../statistics';
import type { Region, Survey } from './regions';

/** What tells dirt from a part of the picture that motion failed to follow. Brightness is in a plane's units. */
export interface Traits {
  area: number;
  /** How far the region stands out from the nearer witness. */
  contrast: number;
  /** How much the witnesses differ from each other there. */
  dispute: number;
  /** How much the frame differs just outside the region from the witness that fits better, and from both. */
  nearMisfit: number;
  misfit: number;
  /** The share of its outline that is an edge in this frame. A limb is open towards its body. */
  closure: number;
  /** The share of its surroundings in which the witnesses differ as much as it does: glitter, rain, leaves. */
  unrest: number;
  /** From 0 if the witnesses show its twin nearby, to 1 if they show nothing more like it than what it hides. */
  novelty: number;
  noise: number;
}

/** Two pixels on either side of the outline, and the step that leads outwards. */
interface Crossing {
  inside: number;
  outside: number;
  step: number;
}

const SAMPLES = 48;

function crossingsOf(
  { target, labels, witnesses: [a, b] }: Survey,
  { pixels, label, sign }: Region,
): Crossing[] {
  const { width, height, stride } = target;
  const steps = [-1, 1, -stride, stride];
  /** Each is a pixel's index, times four, plus the direction that leads out. */
  const rims: number[] = [];
  const cross = (at: number, direction: number): void => {
    const step = steps[direction];
    if (labels[at + step] !== label && labels[at + 2 * step] !== label) rims.push(4 * at + direction);
  };
  for (const at of pixels) {
    const x = columnOf(target, at);
    const y = rowOf(target, at);
    if (x > 1) cross(at, 0);
    if (x < width - 2) cross(at, 1);
    if (y > 1) cross(at, 2);
    if (y < height - 2) cross(at, 3);
  }
  const lead = (at: number): number => sign * (2 * target.pixels[at] - a.pixels[at] - b.pixels[at]);
  return spread(rims, SAMPLES).map((packed) => {
    const rim = packed >> 2;
    const step = steps[packed & 3];
    let inside = rim;
    for (let at = rim - step, depth = 0; depth < 3 && labels[at] === label; at -= step, depth++) {
      if (lead(at) > lead(inside)) inside = at;
    }
    return { inside, outside: rim + 2 * step, step };
  });
}

function unrestAround({ target, witnesses: [a, b] }: Survey, { box }: Region, contrast: number): number {
  const around = clippedBox(
    grownBox(box, Math.ceil(Math.max(12, target.height / 20, 1.5 * Math.sqrt(box.width * box.height)))),
    target,
  );
  const step = Math.ceil(Math.sqrt((around.width * around.height) / 400));
  let [restless, all] = [0, 0];
  for (let y = around.y; y < around.y + around.height; y += step) {
    for (let x = around.x; x < around.x + around.width; x += step, all++) {
      const at = indexOf(target, x, y);
      if (Math.abs(a.pixels[at] - b.pixels[at]) > 0.7 * contrast) restless++;
    }
  }
  return restless / all;
}

/** The least mismatch near the region in the witnesses, as a share of the mismatch at its own place. */
function noveltyOf(heap: Heap, { target, witnesses }: Survey, { box }: Region, pixels: number[]): number {
  const pattern = pixels.map((at) => ({
    x: columnOf(target, at),
    y: rowOf(target, at),
    value: target.pixels[at],
  }));
  const reach = clamp(2 * Math.max(box.width, box.height), 12, 40);
  const shares = witnesses.map((witness) =>
    heap.scope(() => {
      const { least } = slide(heap, pattern, witness, grownBox({ x: 0, y: 0, width: 0, height: 0 }, reach));
      return least / (STEP / 4 + mean(pixels.map((at) => Math.abs(target.pixels[at] - witness.pixels[at]))));
    }),
  );
  return mean(shares.map((share) => Math.min(1, share)));
}

/**
 * Returns nothing for a region that hardly stands out from the errors around it. The two costly traits are measured
 * only if the region is promising with both at their best.
 */
export function traitsOf(
  heap: Heap,
  survey: Survey,
  region: Region,
  isPromising: (traits: Traits) => boolean,
): Traits | undefined {
  const { sign } = region;
  const [frame, a, b] = [survey.target, ...survey.witnesses].map(({ pixels }) => pixels);
  const inner = spread(region.pixels, 2 * SAMPLES);
  const lead = (at: number): number =>
    Math.max(0, Math.min(sign * (frame[at] - a[at]), sign * (frame[at] - b[at])));
  const contrast = Math.sqrt(mean(inner.map((at) => lead(at) ** 2)));

  const crossings = crossingsOf(survey, region);
  const misfits = [a, b].map((seen) => {
    const error = (at: number): number => Math.min(contrast, Math.abs(frame[at] - seen[at]));
    return mean(crossings.map(({ outside, step }) => (error(outside) + error(outside + 2 * step)) / 2));
  });
  if (crossings.length === 0 || contrast <= misfits[0] + misfits[1]) return undefined;

  const edges = crossings.map(
    ({ inside, outside }) =>
      clamp((sign * (frame[inside] - frame[outside])) / (lead(inside) + STEP), 0, 0.6) / 0.6,
  );
  const traits = {
    area: region.pixels.length,
    contrast,
    dispute: mean(inner.map((at) => Math.abs(a[at] - b[at]))),
    nearMisfit: Math.min(...misfits),
    misfit: mean(misfits),
    closure: mean(edges),
    unrest: 0,
    novelty: 1,
    noise: survey.noise,
  };
  if (!isPromising(traits)) return traits;
  const outline = spread(crossings, SAMPLES / 3);
  const pattern = [
    ...outline.map(({ inside }) => inside),
    ...outline.map(({ outside }) => outside),
    ...spread(inner, SAMPLES / 3),
  ];
  return {
    ...traits,
    unrest: unrestAround(survey, region, contrast),
    novelty: noveltyOf(heap, survey, region, pattern),
  };
}
