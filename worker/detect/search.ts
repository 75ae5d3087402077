import { indicesOf, type FrameRange } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import { MaskIndex } from '../../common/masks/mask-index';
import { unionOf } from '../../common/masks/rasterise';
import type { Runs } from '../../common/masks/runs';
import type { DetectSettings } from '../../common/settings';
import type { MaskTrack } from '../picture/footage';
import type { FoundDamage } from '../sequence/found';
import type { Motion } from '../sequence/motion';
import { Sequence, type Clip, type Watch } from '../sequence/sequence';
import { allDone } from '../threads/in-order';
import type { Suspect } from './context';
import { judgeSpecks } from './dust/verdict';
import { findingsOf, type Finding } from './findings';
import { MaskBuilder } from './masks';
import { Observer } from './observe';
import { judgePoints } from './pixels';
import { judgeLines } from './scratches/verdict';

export interface Search extends Omit<Clip, 'masks'> {
  settings: DetectSettings;
  /** What these paint, protect or have rejected is never flagged. */
  masks?: readonly Mask[];
}

const clipOf = ({ footage, pool, cuts }: Omit<Search, 'settings'>): Clip => ({ footage, pool, cuts });

/** A search of one sequence, frame by frame and in any order. */
export class Searcher implements FoundDamage {
  readonly key: unknown;
  readonly reach: number;
  readonly motion: Motion;
  private readonly observer: Observer;
  private readonly masks: MaskIndex;

  constructor(
    private readonly sequence: Sequence,
    private readonly settings: DetectSettings,
    masks: readonly Mask[] = [],
  ) {
    this.observer = new Observer(sequence);
    this.motion = this.observer.motion;
    this.reach = this.observer.reach + sequence.fields;
    this.masks = new MaskIndex(masks);
    this.key = [settings, masks.filter(({ role, finding }) => role !== 'damage' || finding?.rejected)];
  }

  async suspectsAt(frame: number): Promise<Suspect[]> {
    const { sequence } = this;
    const pictures = await allDone(
      [...indicesOf(sequence.picturesOf({ from: frame, to: frame + 1 }))].map(async (index) => {
        const context = await this.observer.contextOf(index);
        return [judgeSpecks, judgeLines, judgePoints]
          .flatMap((judge) => judge(context, sequence.layout))
          .map((suspect) => ({ ...suspect, runs: sequence.toFrame(suspect.runs, index) }));
      }),
    );
    return pictures.flat();
  }

  findingsAt(frame: number): Promise<Finding[]> {
    const { sequence, settings, masks } = this;
    return sequence
      .memo(frame * sequence.fields)
      .once('findings', async () =>
        findingsOf(await this.suspectsAt(frame), settings, sequence.frameLayout, frame, masks.at(frame)),
      );
  }

  async damageAt(index: number): Promise<Runs> {
    const findings = await this.findingsAt(Math.floor(index / this.sequence.fields));
    return this.sequence.toPicture(unionOf(findings.map(({ runs }) => runs)), index);
  }
}

function findingsIn(
  search: Search,
  range: FrameRange,
  signal: AbortSignal,
): AsyncGenerator<[number, Finding[]]> {
  return Sequence.streaming(clipOf(search), signal, (sequence) => {
    const searcher = new Searcher(sequence, search.settings, search.masks);
    return sequence.mapFrames(range, searcher.reach, (frame) => searcher.findingsAt(frame));
  });
}

/** The damage that a search finds, worked out as it is read. */
export function foundDamage(search: Search): MaskTrack {
  return {
    async *read(range, signal) {
      for await (const [, findings] of findingsIn(search, range, signal))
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
  for await (const [frame, findings] of findingsIn(search, range, signal)) {
    builder.add(frame, findings);
    signal.throwIfAborted();
    onProgress?.({ stage: 'finding', done: frame + 1 - range.from, total: range.to - range.from });
  }
  return builder.masks;
}

/** Searches single frames. It keeps the suspects of the latest, so that other settings or masks read no picture. */
export class LiveSearch {
  private latest?: { key: string; suspects: Suspect[] };

  async findings(search: Search, frame: number, signal: AbortSignal): Promise<Mask[]> {
    const { footage, settings, masks = [] } = search;
    const builder = new MaskBuilder(footage.layout.width);
    builder.add(
      frame,
      findingsOf(await this.suspectsOf(search, frame, signal), settings, footage.layout, frame, masks),
    );
    return builder.masks;
  }

  private async suspectsOf(search: Search, frame: number, signal: AbortSignal): Promise<Suspect[]> {
    const key = JSON.stringify([frame, search.cuts]);
    if (this.latest?.key === key) return this.latest.suspects;
    const found = Sequence.streaming(clipOf(search), signal, (sequence) => {
      const searcher = new Searcher(sequence, search.settings);
      return sequence.mapFrames({ from: frame, to: frame + 1 }, searcher.reach, (at) =>
        searcher.suspectsAt(at),
      );
    });
    const suspects: Suspect[] = [];
    for await (const [, some] of found) suspects.push(...some);
    this.latest = { key, suspects };
    return suspects;
  }
}
