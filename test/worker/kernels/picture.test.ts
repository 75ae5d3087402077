import { describe, expect, test } from 'vitest';
import { NULL } from '../../../worker/kernels/simd/address';
import { Heap } from '../../../worker/kernels/simd/heap';
import { kernelModule, simdVariant } from '../../../worker/kernels/simd/modules';
import { dataOf, readRecord, RECORD_BYTES, sizeOf, writeRecord } from '../../../worker/kernels/simd/records';
import { createFlow, gridOver, vectorsOf } from '../../../worker/motion/flow';
import { finishPyramid, markUnknown, pyramidBytes, startPyramid } from '../../../worker/motion/pyramid';
import { createImage, imageBytes, pixelsOf } from '../../../worker/picture/image';
import { storedFrame, storePicture } from '../../../worker/picture/record';
import { channelsOf, clipOf, disc, randomFrom, texture } from '../../support/scenes';

const heap = new Heap();
const BOX = { x: 5, y: 3, width: 23, height: 21 };
const hole = disc(16, 13, 4);
const picture = texture(4);
const placesOf = ({ x, y, width, height }) =>
  Array.from({ length: width * height }, (_, i) => [x + (i % width), y + Math.floor(i / width)]);
const zeros = (bytes) => heap.fill(heap.allocate(bytes), bytes);

/** `pixelAt` gives three colours, and perhaps how well they are known. */
function imageOf(pixelAt, box = BOX) {
  const image = createImage(heap, box, heap.allocate(imageBytes(box)));
  pixelsOf(heap, image).set(placesOf(box).flatMap(([x, y]) => [...pixelAt(x, y), 1].slice(0, 4)));
  return image;
}
const holed = (pixelAt) => (x, y) => (hole(x, y) ? [0.5, 0, 0, 0] : pixelAt(x, y));

/** The largest difference from `wanted`, in as many lanes as that gives. */
function errorOf(image, wanted, where: (x, y) => boolean = () => true) {
  const pixels = pixelsOf(heap, image);
  return Math.max(
    ...placesOf(image).flatMap(([x, y], i) =>
      where(x, y) ? wanted(x, y).map((value, lane) => Math.abs(pixels[4 * i + lane] - value)) : 0,
    ),
  );
}

function prepared(format = {}) {
  const { layout, clean, damage } = clipOf(picture, hole, {
    frameCount: 1,
    width: 40,
    height: 32,
    ...format,
  });
  const stored = storePicture(heap, clean[0], layout);
  const pyramid = heap.allocate(pyramidBytes(layout));
  heap.scope(() => {
    startPyramid(heap, pyramid, stored, layout);
    markUnknown(heap, pyramid, damage[0]);
    finishPyramid(heap, pyramid, layout);
  });
  const channels = channelsOf(clean[0], layout);
  return { stored, pyramid, layout, at: (x, y) => [0, 1, 2].map((c) => channels[(c * 32 + y) * 40 + x]) };
}

describe.each([...new Set(['plain', simdVariant] as const)])('%s', (variant) => {
  const kernels = kernelModule('picture', variant)(heap);

  test('a blur spreads a point as a two-sided exponential', () => {
    const [image, keep] = [imageOf((x, y) => [Number(x === 16 && y === 13), 0, 0]), 0.3];
    kernels.blur(image.address, dataOf(image.address), keep);
    const along = (distance) => ((1 - keep) / (1 + keep)) * keep ** Math.abs(distance);
    expect(errorOf(image, (x, y) => [along(x - 16) * along(y - 13), 0, 0])).toBeLessThan(1e-5);
  });

  function evidenceFor(target, views) {
    const evidence = zeros(4 * imageBytes(BOX));
    for (const view of views)
      kernels.weigh(target.address, view.address, 1e-5, evidence, zeros(2 * imageBytes(BOX)));
    return evidence;
  }

  function filled(target, evidence, tolerance = 0) {
    const estimate = imageOf(picture);
    kernels.startEstimate(target.address, evidence, estimate.address);
    kernels.fill(
      target.address,
      evidence,
      estimate.address,
      0.1,
      200,
      tolerance,
      zeros(kernels.fillBytes(target.address)),
    );
    return estimate;
  }

  test.each([{}, { bits: 10, chromaShiftX: 1, chromaShiftY: 1 }, { model: 'grey' }])(
    'crop reads %o, and marks damage and the outside as unknown',
    (format) => {
      const { stored, pyramid, at } = prepared(format);
      const image = imageOf(picture, { x: -2, y: 1, width: 45, height: 33 });
      kernels.crop(stored, pyramid, image.address);
      const wanted = (x, y) => [
        ...at(Math.max(0, Math.min(39, x)), Math.min(31, y)),
        Number(x >= 0 && x < 40 && y < 32 && !hole(x, y)),
      ];
      expect(errorOf(image, wanted)).toBeLessThan(1e-6);
    },
  );

  test('toSamples undoes crop for RGB', () => {
    const { stored, pyramid, at } = prepared({ model: 'rgb' });
    const image = imageOf(picture);
    kernels.crop(stored, pyramid, image.address);
    kernels.toSamples(stored, image.address);
    expect(errorOf(image, (x, y) => [1, 2, 0].map((c) => 255 * at(x, y)[c]))).toBeLessThan(1e-3);
  });

  test('coverDamage and revealGuess write the hole alone', () => {
    const { stored, pyramid, layout, at } = prepared();
    const grey = (sureness) => imageOf((x, y) => [0.2, 0, 0, hole(x, y) ? sureness : 1]);
    kernels.coverDamage(grey(0).address, heap.fill(heap.allocate(40 * 32), 40 * 32, 1), stored, pyramid);
    const luma = storedFrame(heap, stored, layout);
    expect(
      placesOf(BOX).filter(
        ([x, y]) => luma[y * 40 + x] !== (hole(x, y) ? 51 : Math.round(255 * at(x, y)[0])),
      ),
    ).toEqual([]);

    const knownAfter = (sureness) => {
      const image = imageOf(picture);
      kernels.revealGuess(stored, grey(sureness).address, 0.3, pyramid);
      kernels.crop(stored, pyramid, image.address);
      return placesOf(BOX).filter((_, i) => pixelsOf(heap, image)[4 * i + 3] === 1).length;
    };
    expect([knownAfter(0.2), knownAfter(0.4)]).toEqual([23 * 21 - 49, 23 * 21]);
  });

  // Under a slight shear, squares of two move as one.
  test.for([
    [0, 1e-4],
    [0.045, 0.004],
    [0.16, 1e-4],
  ])("warp is Keys' cubic convolution, with a shear of %d", ([shear, tolerance]) => {
    const [dy, a] = [-0.6, -0.65];
    const dxAt = (y) => 1.1 + shear * (y - BOX.y);
    const keys = (t) =>
      t < 1 ? ((a + 2) * t - a - 3) * t * t + 1 : t < 2 ? a * (((t - 5) * t + 8) * t - 4) : 0;
    const grid = gridOver(BOX, 0, 1);
    const flow = heap.scope(() => createFlow(heap, grid, heap.allocate(4096)));
    const middleOf = (node) => 4 * (grid.top + Math.floor(node / grid.columns)) + 1.5;
    vectorsOf(heap, flow).forEach((_, i, vectors) => (vectors[i] = i % 2 ? dy : dxAt(middleOf(i / 2))));
    const result = imageOf(picture);
    kernels.warp(
      imageOf(picture, { x: 0, y: -2, width: 40, height: 32 }).address,
      flow.address,
      result.address,
    );
    const wanted = (x, y) =>
      [0, 1, 2].map((lane) =>
        placesOf({ x, y: y - 2, width: 8, height: 4 }).reduce(
          (sum, [u, v]) =>
            sum + picture(u, v)[lane] * keys(Math.abs(u - x - dxAt(y))) * keys(Math.abs(v - y - dy)),
          0,
        ),
      );
    expect(errorOf(result, wanted)).toBeLessThan(tolerance);
  });

  const ramp = (x, y) => [0.2 + 0.01 * x + 0.005 * y, 0.002 * x, 0];

  test('laplaceFill carries a ramp across a hole, which stays unknown', () => {
    const image = imageOf(holed(ramp));
    kernels.laplaceFill(image.address, zeros(2 * imageBytes(BOX)));
    expect(errorOf(image, (x, y) => [...ramp(x, y), Number(!hole(x, y))])).toBeLessThan(0.012);
  });

  test('weigh and fill take the view that matches the ring, whatever its flicker', () => {
    const target = imageOf(holed(picture));
    const flickering = imageOf((x, y) => picture(x, y).map((value, lane) => value + (lane ? 0 : 0.02)));
    expect(
      errorOf(filled(target, evidenceFor(target, [flickering, imageOf(texture(9))])), picture),
    ).toBeLessThan(0.01);
  });

  test('fill continues an edge where no view shows anything', () => {
    const edge = (x) => [0.5 + 0.3 * Math.tanh(x - 16), 0, 0];
    const target = imageOf(holed(edge));
    kernels.laplaceFill(target.address, zeros(2 * imageBytes(BOX)));
    expect(errorOf(filled(target, evidenceFor(target, [])), edge)).toBeLessThan(errorOf(target, edge) / 2);
  });

  test('a fill ends sooner under a tolerance, and is then a little off', () => {
    const target = imageOf(holed(picture));
    kernels.laplaceFill(target.address, zeros(2 * imageBytes(BOX)));
    const exact = pixelsOf(heap, filled(target, evidenceFor(target, [])));
    const [loose, tight] = [0.01, 1e-4].map((tolerance) =>
      Math.max(
        ...pixelsOf(heap, filled(target, evidenceFor(target, []), tolerance)).map((value, i) =>
          Math.abs(value - exact[i]),
        ),
      ),
    );
    expect(tight).toBeLessThan(0.003);
    expect(loose).toBeGreaterThan(3 * tight);
  });

  test('addGrain gives the hole noise that measureRoughness measures', () => {
    const box = { x: 0, y: 0, width: 48, height: 48 };
    const [target, estimate] = [0, 1].map((known) => imageOf(() => [0.5, 0, 0, known], box));
    const [taps, scratch] = [zeros(7 * 16), zeros(4 * imageBytes(box))];
    heap.floats(taps, 28)[12] = Math.sqrt(0.02);
    kernels.addGrain(target.address, zeros(4 * imageBytes(box)), taps, 1, estimate.address, scratch);
    const lumas = pixelsOf(heap, estimate).filter((_, i) => i % 4 === 0);
    expect(Math.hypot(...lumas.map((luma) => luma - 0.5)) / 48).toBeCloseTo(0.02, 2.7);
    kernels.measureRoughness(estimate.address, NULL, 1, scratch);
    expect(Math.sqrt(heap.floats(scratch, 1)[0] / 6)).toBeCloseTo(0.02, 2.2);
  });

  test.each(['cutPattern', 'cutLevel'])('findSimilar finds the place of a pattern from %s', (cut) => {
    const { pyramid, at } = prepared();
    const [pattern, match] = [zeros(2 * 64), zeros(sizeOf('Match'))];
    if (cut === 'cutLevel') kernelModule('motion', variant)(heap).cutLevel(pyramid, 24, 20, 8, 8, pattern);
    else kernels.cutPattern(imageOf(at, { x: 24, y: 20, width: 8, height: 8 }).address, 24, 20, 8, pattern);
    writeRecord(heap, 'Match', match, { cost: 1e30, source: 0, x: 0, y: 0 });
    kernels.findSimilar(pattern, 8, pyramid, 3, 22, 21, 4, match, 1);
    expect(readRecord(heap, 'Match', match)).toMatchObject({ source: 3, x: 24, y: 20 });
  });

  test("a tube's slice, taken as its own model, moves the evidence to the slice's source", () => {
    const random = randomFrom(3);
    const detail = new Map(placesOf(BOX).map((place) => [`${place}`, 0.04 * (random() - 0.5)]));
    const detailed = (x, y) =>
      picture(x, y).map((value, lane) => value + (lane ? 0 : detail.get(`${[x, y]}`)));
    const [plain, base, sums] = [imageOf(picture), imageOf(ramp), imageOf(() => [0, 0, 0, 0])];
    const evidence = evidenceFor(plain, [plain]);
    kernels.makeBase(plain.address, evidence, base.address);
    expect(errorOf(base, (x, y) => [...picture(x, y), 1])).toBeLessThan(1e-5);

    const [values, observed] = [zeros(12 * 256), zeros(256)];
    const tube = writeRecord(heap, 'Tube', zeros(RECORD_BYTES), {
      base: base.address,
      x: 8,
      y: 5,
      side: 16,
      values,
      observed,
      scratch: zeros(32 * 256),
    });
    const spread = kernels.cutSlice(tube, 0, imageOf(detailed).address, 8, 5, 0.01);
    expect(Math.hypot(...heap.floats(values, 3 * 256)) / 16).toBeCloseTo(0.01, 4);
    expect(kernels.fitModel(values, observed, values, 256)).toBeCloseTo(1, 4);
    kernels.addModel(values, 8, 5, 16, spread / 0.01, sums.address);
    kernels.correctEvidence(sums.address, evidence, zeros(imageBytes(BOX)));
    kernels.makeBase(plain.address, evidence, base.address);
    expect(errorOf(base, detailed, hole)).toBeLessThan(0.004);
  });
});
