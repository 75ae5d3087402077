import type { PixelLayout } from '../../common/clip';
import { NO_RUNS, type Runs } from '../../common/masks/runs';
import type { Footage, MaskTrack } from '../picture/footage';
import type { Frame } from '../picture/frame';
import { fieldMasksOf, fieldsOf } from './fields';
import { MaskWindow } from './mask-window';
import { SeekingReader, type Reader } from './reader';

/** Footage, and the damage that is known in it. */
export interface MaskedFootage {
  footage: Footage;
  /** Damage that is wiped before anything reads a picture. */
  masks?: MaskTrack;
  /** The footage keeps its own frames, so none is read in case it may be wanted. */
  isBuffered?: boolean;
}

/** Where a sequence's pictures and their damage come from. */
export interface Supply extends Pick<MaskedFootage, 'isBuffered'> {
  frameLayout: PixelLayout;
  /** Of one picture. */
  layout: PixelLayout;
  length: number;
  /** The bytes that its pixels and their pyramids may fill. */
  budget: number;
  open(keep: (index: number, frame: Frame) => void): Reader;
  damageAt(index: number): Promise<Runs>;
  close?(): Promise<void>;
}

const BUDGET = 1.2e9;

/** The same, with a frame for each picture. */
export const asPictures = ({ footage, masks }: MaskedFootage): MaskedFootage =>
  footage.layout.scan === 'progressive'
    ? { footage, masks }
    : { footage: fieldsOf(footage), masks: masks && fieldMasksOf(masks, footage.layout) };

export function supplyOf(source: MaskedFootage, signal: AbortSignal): Supply {
  const { footage, masks } = asPictures(source);
  const length = footage.frameCount;
  const window = masks && new MaskWindow(masks, length, signal);
  return {
    frameLayout: source.footage.layout,
    layout: footage.layout,
    length,
    budget: BUDGET,
    isBuffered: source.isBuffered,
    open: (keep) => new SeekingReader((range) => footage.read(range, signal), length, keep),
    damageAt: async (index) => window?.at(index) ?? NO_RUNS,
    close: async () => window?.close(),
  };
}
