import { clippedBox, grownBox } from '../../../common/geometry';
import type { Heap } from '../../kernels/simd/heap';
import { slide } from '../pattern';
import { columnOf, indexOf, rowOf, STEP } from '../plane';
import { clamp, mean, spread } from '../statistics';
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
  const rims: [number, number][] = [];
  const steps = [-1, 1, -target.stride, target.stride];
  for (const at of pixels) {
    for (const step of steps) {
      if (labels[at + step] !== label && labels[at + 2 * step] !== label) rims.push([at, step]);
    }
  }
  const lead = (at: number): number => sign * (2 * target.pixels[at] - a.pixels[at] - b.pixels[at]);
  return spread(rims, SAMPLES).map(([rim, step]) => {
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

/** The least mismatch near the region in each witness, as a share of the mismatch at its own place. */
function twinsOf(heap: Heap, { target, witnesses }: Survey, { box }: Region, pixels: number[]): number[] {
  const pattern = pixels.map((at) => ({
    x: columnOf(target, at),
    y: rowOf(target, at),
    value: target.pixels[at],
  }));
  const reach = clamp(2 * Math.max(box.width, box.height), 12, 40);
  return witnesses.map((witness) =>
    heap.scope(() => {
      const { least } = slide(heap, pattern, witness, grownBox({ x: 0, y: 0, width: 0, height: 0 }, reach));
      return least / (STEP / 4 + mean(pixels.map((at) => Math.abs(target.pixels[at] - witness.pixels[at]))));
    }),
  );
}

/** Returns nothing for a region that hardly stands out from the errors around it. */
export function traitsOf(heap: Heap, survey: Survey, region: Region): Traits | undefined {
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
  if (contrast <= misfits[0] + misfits[1]) return undefined;

  const edges = crossings.map(
    ({ inside, outside }) =>
      clamp((sign * (frame[inside] - frame[outside])) / (lead(inside) + STEP), 0, 0.6) / 0.6,
  );
  const outline = spread(crossings, SAMPLES / 3).flatMap(({ inside, outside }) => [inside, outside]);
  const twins = twinsOf(heap, survey, region, [...outline, ...spread(inner, SAMPLES / 3)]);
  return {
    area: region.pixels.length,
    contrast,
    dispute: mean(inner.map((at) => Math.abs(a[at] - b[at]))),
    nearMisfit: Math.min(...misfits),
    misfit: mean(misfits),
    closure: mean(edges),
    unrest: unrestAround(survey, region, contrast),
    novelty: mean(twins.map((share) => Math.min(1, share))),
    noise: survey.noise,
  };
}
