import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { z } from 'zod';
import { Failure } from '../../common/failure';
import { overlap, type FrameRange } from '../../common/frames';
import { MAX_FRAMES } from '../../common/limits';
import { Mask } from '../../common/masks/mask';
import { indexed, MaskIndex, type MaskLookup, type Masks } from '../../common/masks/mask-index';
import type { PackedFindings } from '../../common/masks/pages';
import { isAdmitted } from '../../common/masks/review';
import { Recent } from '../../common/recent';

export interface Masked {
  masks: Mask[];
  findings?: PackedFindings;
}

/** By their content, so that one preview finds what the last one unpacked. */
const unpacked = new Recent<string, MaskIndex>(48);

function unpack(bytes: Uint8Array): Mask[] {
  try {
    return z.array(Mask).parse(JSON.parse(gunzipSync(bytes, { maxOutputLength: 2 ** 29 }).toString()));
  } catch (error) {
    throw new Failure('project-damaged', 'Some of the project’s findings cannot be read.', { cause: error });
  }
}

/** An order's masks and findings as one. A page of findings is unpacked when one of its frames is asked for. */
export function masksOf({ masks, findings }: Masked): Masks {
  if (!findings?.pages.length) return masks;
  const given = indexed(masks);
  const pages = findings.pages.map((page) => ({ ...page, key: '' }));

  function open(page: (typeof pages)[number]): MaskIndex {
    page.key ||= createHash('sha1').update(page.bytes).digest('base64');
    return unpacked.once(page.key, () => new MaskIndex(unpack(page.bytes)));
  }

  const within = (range: FrameRange): Mask[] =>
    pages
      .filter(({ frames }) => overlap(frames, range))
      .flatMap((page) => open(page).within(range))
      .filter((mask) => isAdmitted(mask, findings.threshold))
      .concat(given.within(range));
  return { within, at: (frame) => within({ from: frame, to: frame + 1 }) } satisfies MaskLookup;
}

/** Unpacks every page, for a search that runs on top of stored findings. */
export const allMasksOf = (order: Masked): Mask[] =>
  order.findings ? indexed(masksOf(order)).within({ from: 0, to: MAX_FRAMES }) : order.masks;
