import type { FrameRange } from '../../../common/frames';
import { clippedBox, grownBox, type Box } from '../../../common/geometry';
import { boundsOf } from '../../../common/masks/bounds';
import type { MaskSource } from '../../../common/masks/directions';
import { unionOf } from '../../../common/masks/rasterise';
import { difference, NO_RUNS, union } from '../../../common/masks/runs';
import { clamp } from '../../../common/numbers';
import { Recent } from '../../../common/recent';
import { linkPictures } from '../../motion/matching';
import type { Footage } from '../../picture/footage';
import type { Frame } from '../../picture/frame';
import { applyPatch, cutPatch } from '../../picture/patch';
import { widenToChroma } from '../../picture/subsampling';
import { withMemo } from '../../sequence/memo';
import type { Prepared } from '../../sequence/prepare';
import type { Directed } from '../directions';
import { feather } from '../feather';
import { withPrivatePicture } from '../private-picture';
import type { PictureRepair, Repairer } from '../repairer';
import type { RepairContext } from '../restoration';
import { Composition } from '../tubes/compose';
import { cloneBox, revealBox } from './copy';
import { referencePictures } from './reference';

/** The picture around a stroke, by which another frame is matched to it. */
const RING = 24;

/** Lays clones, reveals and reference frames over another repairer's result, from the lowest mask to the highest. */
export class Retoucher implements Repairer {
  private readonly references = new Recent<MaskSource, Promise<Frame[]>>(4);

  constructor(
    private readonly context: RepairContext,
    private readonly automatic: Repairer,
    private readonly footage: Footage,
  ) {}

  async needs(index: number): Promise<FrameRange> {
    const { from, to } = await this.automatic.needs(index);
    const revealed = this.context
      .directionsAt(index)
      .directed.flatMap(({ source }) =>
        source?.kind === 'reveal' ? [this.revealed(index, source.offset)] : [],
      );
    return { from: Math.min(from, ...revealed), to: Math.max(to - 1, ...revealed) + 1 };
  }

  async repair(index: number, needs: FrameRange): Promise<PictureRepair> {
    const { sequence, damageAt, directionsAt } = this.context;
    const { layout } = sequence;
    const retouches = directionsAt(index).directed.filter(({ source }) => source);
    if (retouches.length === 0) return this.automatic.repair(index, needs);

    const own = await this.automatic.needs(index);
    const automatic = await this.automatic.repair(index, {
      from: Math.max(own.from, needs.from),
      to: Math.min(own.to, needs.to),
    });
    const damage = await damageAt(index);
    const repaired = union(damage, automatic.added ?? NO_RUNS);
    return sequence.withPixels({ from: index, to: index + 1 }, async ([pixels]) => {
      const target = await this.context.prepare(pixels);
      const picture = sequence.samplesOf(pixels).slice();
      applyPatch(picture, layout, repaired, automatic.patch);
      for (const retouch of retouches) await this.apply(retouch, index, target, picture);
      const written = unionOf([repaired, ...retouches.flatMap(({ rings }) => rings)]);
      return { ...automatic, patch: cutPatch(picture, layout, written), added: difference(written, damage) };
    });
  }

  private async apply(
    { runs, rings, source }: Directed,
    index: number,
    target: Prepared,
    picture: Frame,
  ): Promise<void> {
    const { context } = this;
    const { layout } = context.sequence;
    const covered = unionOf([runs, ...rings]);
    const core = boundsOf(widenToChroma(covered, layout), layout.width);
    if (!core || !source) return;
    const box = clippedBox(grownBox(core, RING), layout);
    const samples = await withPrivatePicture(context, picture, NO_RUNS, (repaired) =>
      this.copy(source, index, { target, repaired, box }),
    );
    const before = picture.slice();
    const { heap } = context.pool;
    heap.scope(() => {
      const composition = new Composition(heap, (bytes) => heap.temporary(bytes), layout, covered);
      composition.add({ core, box }, samples);
      applyPatch(picture, layout, covered, composition.toPatch());
    });
    feather(picture, before, layout, rings, runs);
  }

  private async copy(
    source: MaskSource,
    index: number,
    { target, ...site }: { target: Prepared; repaired: Prepared; box: Box },
  ): Promise<Float32Array> {
    const { context } = this;
    const { pool, sequence, motion } = context;
    const { layout: size, fields } = sequence;
    if (source.kind === 'clone')
      return pool.run(cloneBox, { ...site, dx: source.dx, dy: Math.round(source.dy / fields) });

    const reveal = (prepared: Prepared): Promise<Float32Array> =>
      withMemo(pool.heap, async (owner) => {
        const flow = motion.newFlow(owner);
        await pool.run(linkPictures, { pair: { from: target.pyramid, to: prepared.pyramid }, size, flow });
        const around = { size, target, shared: target, sides: [] };
        return pool.run(revealBox, { ...site, around, lender: { prepared, flow, distance: 1 } });
      });
    if (source.kind === 'reveal') {
      const from = this.revealed(index, source.offset);
      return sequence.withPixels({ from, to: from + 1 }, async ([pixels]) =>
        reveal(await context.prepare(pixels)),
      );
    }
    const pictures = this.references.once(source, () =>
      referencePictures(source, this.footage, sequence.signal),
    );
    return withPrivatePicture(context, (await pictures)[index % fields], NO_RUNS, reveal);
  }

  /** The picture so many frames on, as far as the clip goes. */
  private revealed(index: number, offset: number): number {
    const { fields, length } = this.context.sequence;
    return clamp(index + offset * fields, index % fields, length - fields + (index % fields));
  }
}
