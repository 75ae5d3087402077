import { indicesOf, type FrameRange } from '../../common/frames';
import type { Mask } from '../../common/masks/mask';
import { MaskIndex } from '../../common/masks/mask-index';
import { unionOf } from '../../common/masks/rasterise';
import { isProposal } from '../../common/masks/review';
import { difference, type Runs } from '../../common/masks/runs';
import { DamageKind, type DetectSettings } from '../../common/settings';
import type { MaskTrack } from '../picture/footage';
import { FILM_REACH } from '../sequence/field-matching';
import type { FoundDamage } from '../sequence/found';
import { Motion } from '../sequence/motion';
import { Sequence, type Clip, type Watch } from '../sequence/sequence';
import { allDone } from '../threads/in-order';
import { badFrames } from './bad-frames';
import type { Candidate, Detector } from './candidate';
import { asFilm } from './film';
import { findingsOf, type Finding } from './findings';
import { steadyLines } from './lines';
import { marks } from './marks';
import { MaskBuilder } from './masks';
import { stuckPixels } from './pixels';
import { reducedForSearch } from './references';

export interface Search extends Omit<Clip, 'masks'> {
  settings: DetectSettings;
  /** What these paint, protect or have rejected is never flagged. */
  masks?: readonly Mask[];
}

const clipOf = ({ footage, pool, cuts }: Omit<Search, 'settings'>): Clip => ({ footage, pool, cuts });

/** Proposals wait for the user's word. */
const damageOf = (findings: Finding[]): Runs =>
  unionOf(findings.filter(({ kind }) => !isProposal(kind)).map(({ runs }) => runs));

const DETECTORS: Detector[] = [asFilm(marks), asFilm(steadyLines), stuckPixels, badFrames];

/** A search of one sequence, frame by frame and in any order. */
export class Searcher implements FoundDamage {
  readonly reach: number;
  readonly motion: Motion;
  private readonly detectors: Detector[];
  private readonly masks: MaskIndex;

  constructor(
    private readonly sequence: Sequence,
    private readonly settings: DetectSettings,
    masks: readonly Mask[] = [],
  ) {
    this.detectors = DETECTORS.filter(({ kinds }) => kinds.some((kind) => settings.find.includes(kind)));
    this.motion = new Motion(sequence, 'robust');
    this.reach =
      Math.max(...this.detectors.map(({ reach }) => reach + 1)) * sequence.fields +
      this.motion.reach +
      (sequence.fields - 1) * FILM_REACH;
    this.masks = new MaskIndex(masks);
  }

  keyOf(frames: FrameRange): unknown {
    const steering = this.masks
      .within(frames)
      .filter(({ role, finding }) => role !== 'damage' || finding?.rejected);
    return [this.settings, steering.sort((a, b) => (a.id < b.id ? -1 : 1))];
  }

  async candidatesAt(frame: number): Promise<Candidate[]> {
    const { sequence, motion } = this;
    const found = [...indicesOf(sequence.picturesOf({ from: frame, to: frame + 1 }))].flatMap((index) =>
      this.detectors.map(async (detector) => {
        // Before any repair may wipe its pixels.
        await reducedForSearch(sequence, index);
        const candidates = await detector.detect(sequence, motion, index);
        return candidates.map((candidate) => ({
          ...candidate,
          runs: sequence.toFrame(candidate.runs, index),
        }));
      }),
    );
    return (await allDone(found)).flat();
  }

  findingsAt(frame: number): Promise<Finding[]> {
    const { sequence, settings, masks } = this;
    return sequence
      .memo(frame * sequence.fields)
      .once('findings', async () =>
        findingsOf(await this.candidatesAt(frame), settings, sequence.frameLayout, frame, masks.at(frame)),
      );
  }

  async scratchesAt(index: number): Promise<Runs[]> {
    const findings = await this.findingsAt(Math.floor(index / this.sequence.fields));
    const others = damageOf(findings.filter(({ kind }) => kind !== 'scratch'));
    return findings
      .filter(({ kind }) => kind === 'scratch')
      .map(({ runs }) => this.sequence.toPicture(difference(runs, others), index));
  }

  async damageAt(index: number): Promise<Runs> {
    const findings = await this.findingsAt(Math.floor(index / this.sequence.fields));
    return this.sequence.toPicture(damageOf(findings), index);
  }
}

function findingsIn(
  search: Search,
  range: FrameRange,
  signal: AbortSignal,
): AsyncGenerator<[number, Finding[]]> {
  return Sequence.streaming(clipOf(search), signal, (sequence) => {
    const searcher = new Searcher(sequence, search.settings, search.masks);
    return sequence.mapFrames(range, { memos: searcher.reach, pixels: 0 }, (frame) =>
      searcher.findingsAt(frame),
    );
  });
}

/** The damage that a search finds, worked out as it is read. */
export function foundDamage(search: Search): MaskTrack {
  return {
    async *read(range, signal) {
      for await (const [, findings] of findingsIn(search, range, signal)) yield damageOf(findings);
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

/** Searches single frames. It keeps the candidates of the latest, so that other settings or masks read no picture. */
export class LiveSearch {
  private latest?: { key: string; candidates: Candidate[] };

  async findings(search: Search, frame: number, signal: AbortSignal): Promise<Mask[]> {
    const { footage, settings, masks = [] } = search;
    const builder = new MaskBuilder(footage.layout.width);
    builder.add(
      frame,
      findingsOf(await this.candidatesOf(search, frame, signal), settings, footage.layout, frame, masks),
    );
    return builder.masks;
  }

  private async candidatesOf(search: Search, frame: number, signal: AbortSignal): Promise<Candidate[]> {
    const key = JSON.stringify([frame, search.cuts]);
    if (this.latest?.key === key) return this.latest.candidates;
    const found = Sequence.streaming(clipOf(search), signal, (sequence) => {
      const searcher = new Searcher(sequence, { ...search.settings, find: DamageKind.options });
      return sequence.mapFrames({ from: frame, to: frame + 1 }, searcher.reach, (at) =>
        searcher.candidatesAt(at),
      );
    });
    const candidates: Candidate[] = [];
    for await (const [, some] of found) candidates.push(...some);
    this.latest = { key, candidates };
    return candidates;
  }
}
