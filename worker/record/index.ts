import type { z } from 'zod';
import { clippedBox, grownBox, type Box } from '../../common/geometry';
import type { FrameRange } from '../../common/frames';
import type { IllustratedRecord, RepairRecord } from '../../common/record';
import { timecodeAfter } from '../../common/timecode';
import type { ExportSummary, JobApi } from '../../common/worker-api/jobs';
import { version } from '../../package.json';
import { exportLosses, ffmpegChecks, type Source } from '../media';
import { valueOf } from '../media/ffmpeg/arguments';
import { writePng } from '../media/headers/png';
import { beatOf } from '../media/input/timeline';
import type { Frame } from '../picture/frame';
import type { RestoredFrame } from '../restore/restoration';
import { Display } from '../viewer/display';
import { changedPixels } from './changes';
import { checksumOf } from './checksum';

const SHOWN = 12;
/** A lasting mark is repaired in every frame. Its repairs are taken for one within this many frames. */
const SAME_MARK = 24;
const [LEAST_MARGIN, LARGEST_PICTURE] = [24, 480];

type ExportOrder = z.output<JobApi['export']['input']>;
type Shown = RepairRecord & IllustratedRecord['pictures'][number];

const overlap = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** Watches restored frames go by, and keeps what a report needs of them. */
export class Recorder {
  private readonly changed: number[] = [];
  /** The least confident first. */
  private shown: Shown[] = [];
  private readonly display: Display;

  constructor(
    private readonly source: Source,
    private readonly range: FrameRange,
  ) {
    this.display = new Display(source.layout, source.media.picture.colour.transfer);
  }

  /** Each frame is held against the source's own, so that the count does not rest on the repair's word. */
  async *watch(frames: AsyncIterable<RestoredFrame>, signal: AbortSignal): AsyncGenerator<RestoredFrame> {
    const originals = this.source.read(this.range, signal)[Symbol.asyncIterator]();
    try {
      for await (const restored of frames) {
        const before: Frame = (await originals.next()).value;
        this.changed.push(changedPixels(before, restored.frame, this.source.layout));
        for (const site of restored.sites)
          this.consider({ ...site, frame: restored.index }, before, restored.frame);
        yield restored;
      }
    } finally {
      await originals.return?.();
    }
  }

  async finish(
    order: ExportOrder,
    { output, warnings }: ExportSummary,
    signal: AbortSignal,
  ): Promise<IllustratedRecord> {
    const { maskFile: mask, overlayFile: overlay, withinFile: within, grow, scaleMask } = order;
    const { source, range, shown } = this;
    const [ffmpeg] = await ffmpegChecks();
    return {
      record: {
        date: new Date().toISOString(),
        versions: { lacuna: version, ffmpeg: ffmpeg.detail.split(' ')[0], node: process.versions.node },
        source: await checksumOf(source.path, signal),
        mask: mask === undefined ? undefined : await checksumOf(mask, signal),
        output: await checksumOf(output, signal),
        clip: source.info,
        range,
        settings: {
          interpretation: source.interpretation,
          masks: { drawn: order.masks.length || undefined, grow, scaleMask, overlay, within },
          detect: order.detect,
          restore: order.settings,
          export: order.export,
        },
        losses: exportLosses(source, order.export),
        warnings,
        changedPixels: this.changed,
        leastConfident: shown.map(({ frame, timecode, box, confidence }) => ({
          frame,
          timecode,
          box,
          confidence,
        })),
      },
      pictures: shown.map(({ before, after }) => ({ before, after })),
    };
  }

  private consider(repair: Omit<RepairRecord, 'timecode'>, before: Frame, after: Frame): void {
    const { frame, box, confidence } = repair;
    const isSame = (other: Shown): boolean => frame - other.frame <= SAME_MARK && overlap(other.box, box);
    const rival = this.shown.find(isSame) ?? this.shown.at(SHOWN - 1);
    if (rival && rival.confidence <= confidence) return;
    const { info, media } = this.source;
    const added = {
      ...repair,
      timecode: timecodeAfter(
        info.timecode ?? '00:00:00:00',
        beatOf(media.timeline, frame),
        valueOf(media.timeline.rate),
      ),
      before: this.pictureOf(before, box),
      after: this.pictureOf(after, box),
    };
    this.shown = [...this.shown.filter((other) => other !== rival), added].sort(
      (a, b) => a.confidence - b.confidence,
    );
  }

  private pictureOf(frame: Frame, box: Box): Uint8Array {
    const margin = Math.max(LEAST_MARGIN, Math.min(box.width, box.height) >> 1);
    const around = clippedBox(grownBox(box, margin), this.source.layout);
    // A piece starts on a whole chroma sample.
    const [piece] = this.display.pieces(frame, [{ ...around, x: around.x & ~3, y: around.y & ~3 }]);
    return writePng(piece, Math.ceil(Math.max(piece.width, piece.height) / LARGEST_PICTURE));
  }
}
