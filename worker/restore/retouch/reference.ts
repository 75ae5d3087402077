import { isDeepStrictEqual } from 'node:util';
import { deflateSync, inflateSync } from 'node:zlib';
import type { PixelLayout } from '../../../common/clip';
import { Failure } from '../../../common/failure';
import type { Box } from '../../../common/geometry';
import type { ReferencePicture } from '../../../common/masks/directions';
import { alignedBox, cutOut, layoutOfBox, pasteIn } from '../../picture/cut-out';
import type { Footage } from '../../picture/footage';
import { frameBytes, type Frame } from '../../picture/frame';
import { fieldsOf } from '../../sequence/fields';

/** Keeps a box of a retouched frame, in a form that a mask can hold. */
export function packReference(
  retouched: Frame,
  layout: PixelLayout,
  frame: number,
  wanted: Box,
): ReferencePicture {
  const box = alignedBox(wanted, layout);
  return { frame, box, samples: deflateSync(cutOut(retouched, layout, box)).toString('base64') };
}

function unpack({ frame, box, samples }: ReferencePicture, { layout, frameCount }: Footage): Frame {
  const bytes = frameBytes(layoutOfBox(layout, box));
  try {
    if (frame < frameCount && isDeepStrictEqual(alignedBox(box, layout), box)) {
      const cut = inflateSync(Buffer.from(samples, 'base64'), { maxOutputLength: bytes });
      if (cut.length === bytes) return cut;
    }
  } catch {
    // Reported below.
  }
  throw new Failure(
    'bad-mask',
    `A mask's reference frame does not fit this clip. Bring frame ${frame} back again.`,
  );
}

/** The reference's frame with the retouched box in place: one picture, or its two fields. */
export async function referencePictures(
  reference: ReferencePicture,
  footage: Footage,
  signal: AbortSignal,
): Promise<Frame[]> {
  const { layout } = footage;
  const cut = unpack(reference, footage);
  const retouched: Footage = {
    layout,
    frameCount: 1,
    async *read() {
      for await (const frame of footage.read({ from: reference.frame, to: reference.frame + 1 }, signal)) {
        const copy = new Uint8Array(frame);
        pasteIn(copy, layout, reference.box, cut);
        yield copy;
      }
    },
  };
  const source = layout.scan === 'progressive' ? retouched : fieldsOf(retouched);
  const pictures: Frame[] = [];
  for await (const picture of source.read({ from: 0, to: source.frameCount }, signal))
    pictures.push(picture.slice());
  return pictures;
}
