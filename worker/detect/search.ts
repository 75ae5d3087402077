import type { FrameRange } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import { MaskIndex } from '../../common/masks/mask-index';
import { unionOf } from '../../common/masks/rasterise';
import { DamageKind, type DetectSettings } from '../../common/settings';
import type { MaskTrack } from '../picture/footage';
import type { Suspect } from './context';
import { findingsOf, type Finding } from './findings';
import { MaskBuilder } from './masks';
import type { Bench, Watch } from './stream';
import { suspectsIn } from './suspects';

export interface Search extends Bench {
  settings: DetectSettings;
  /** What these paint, protect or have rejected is never flagged. */
  masks?: readonly Mask[];
}

const kindsOf = ({ find }: DetectSettings): DamageKind[] =>
  DamageKind.options.filter((kind) => find.includes(kind));

async function* findingsIn(
  search: Search,
  range: FrameRange,
  signal: AbortSignal,
): AsyncGenerator<Finding[]> {
  const { footage, settings } = search;
  const masks = new MaskIndex(search.masks);
  let frame = range.from;
  for await (const suspects of suspectsIn(search, range, kindsOf(settings), signal)) {
    yield findingsOf(suspects, settings, footage.layout, frame, masks.at(frame));
    frame++;
  }
}

/** The damage that a search finds, worked out as it is read. */
export function foundDamage(search: Search): MaskTrack {
  return {
    async *read(range, signal) {
      for await (const findings of findingsIn(search, range, signal))
        yield unionOf(findings.map(({ runs }) => runs));
    },
  };
}

/** One mask for each speck, scratch and stuck pixel in a range. */
export async function findMasks(
  search: Search,
  range: FrameRange,
  { signal, onProgress }: Watch,
): Promise<Mask[]> {
  const builder = new MaskBuilder(search.footage.layout.width);
  let frame = range.from;
  for await (const findings of findingsIn(search, range, signal)) {
    builder.add(frame++, findings);
    onProgress?.({ stage: 'finding', done: frame - range.from, total: range.to - range.from });
  }
  return builder.masks;
}

/** Searches single frames. It keeps the suspects of the latest, so that other settings or masks read no picture. */
export class LiveSearch {
  private latest?: { frame: number; suspects: Suspect[] };

  constructor(private readonly bench: Bench) {}

  async findings(
    frame: number,
    settings: DetectSettings,
    masks: readonly Mask[],
    signal: AbortSignal,
  ): Promise<Mask[]> {
    const { layout } = this.bench.footage;
    const builder = new MaskBuilder(layout.width);
    builder.add(frame, findingsOf(await this.suspectsOf(frame, signal), settings, layout, frame, masks));
    return builder.masks;
  }

  private async suspectsOf(frame: number, signal: AbortSignal): Promise<Suspect[]> {
    if (this.latest?.frame === frame) return this.latest.suspects;
    const suspects: Suspect[] = [];
    for await (const found of suspectsIn(
      this.bench,
      { from: frame, to: frame + 1 },
      DamageKind.options,
      signal,
    ))
      suspects.push(...found);
    this.latest = { frame, suspects };
    return suspects;
  }
}
