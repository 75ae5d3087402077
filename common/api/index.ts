import { z } from 'zod';
import { FrameIndex, FrameRange } from '../frames';
import { Interpretation } from '../interpretation';
import { Mask, MaskChange, MaskId } from '../masks/mask';
import { REVIEWS } from '../masks/review';
import type { Picture, Repair } from '../pictures';
import type { Check, Progress } from '../reports';
import { takes } from '../rpc/contract';
import { DetectSettings, ExportSettings, RestoreSettings } from '../settings';
import { SoundSpan } from '../sound';
import type { Survey } from '../survey';
import type { Warned } from '../worker-api/jobs';
import { FileHandle, OpenPurpose, Purpose, SavePurpose, type ChosenFile, type FolderListing } from './files';
import { FindingQuery, type Crop, type FindingList, type Tally } from './findings';
import { Marker, Offer, type AppState, type ClipContents, type MaskNews, type MaskUpdate } from './state';

const Nothing = z.object({});
const Id = z.string().min(1).max(64);
const Label = z.string().max(80);
const Path = z.string().min(1).max(4096);
const OfClip = z.object({ clipId: Id });
const OfFrame = OfClip.extend({ frame: FrameIndex });
const OfRange = OfClip.extend({ range: FrameRange });
const OfJob = z.object({ jobId: Id });
const OfFile = z.object({ file: FileHandle });

/** Where an undo or a redo took effect, so that the editor can show it. */
export interface HistoryStep {
  clipId: string;
  frame: number | null;
}

/** All that the editor may ask of its host. An edit is on disk by the time its call returns. */
export const api = {
  'app.watch': takes(Nothing).gives<void, AppState>(),
  'app.dismissFailure': takes(Nothing).gives(),
  'app.doctor': takes(Nothing).gives<Check[]>(),
  'app.diagnostics': takes(Nothing).gives<string>(),

  /** The desktop's native dialogs. Nothing is chosen if the user cancels. */
  'files.open': takes(z.object({ purpose: OpenPurpose })).gives<ChosenFile[]>(),
  'files.save': takes(
    z.object({ purpose: SavePurpose, name: z.string().max(255) }),
  ).gives<ChosenFile | null>(),

  /** The browser host's picker. It reaches only what lies in its places; the desktop refuses these calls. */
  'picker.list': takes(z.object({ purpose: Purpose, path: Path.optional() })).gives<FolderListing>(),
  'picker.open': takes(z.object({ purpose: OpenPurpose, paths: z.array(Path) })).gives<ChosenFile[]>(),
  /** Fails with `file-exists` unless `replace` is set. */
  'picker.save': takes(
    z.object({ purpose: SavePurpose, folder: Path, name: z.string().max(255), replace: z.boolean() }),
  ).gives<ChosenFile>(),

  'project.create': takes(z.object({ file: FileHandle.optional() })).gives(),
  'project.open': takes(OfFile).gives(),
  'project.openSample': takes(Nothing).gives<void, Progress>(),
  'project.close': takes(Nothing).gives(),
  /** Takes a project off the list of recent ones. */
  'project.forget': takes(OfFile).gives(),
  /** Opens a project or adds a clip, whichever the file is: for dropped files. Gives a clip's id. */
  'project.take': takes(OfFile).gives<string | null>(),

  /** With no project open but the sample's, opens the one that holds the clip or starts one. Gives the clip's id. */
  'clips.add': takes(OfFile).gives<string>(),
  /** One undo step. */
  'clips.remove': takes(OfClip).gives(),
  'clips.relink': takes(OfClip.extend({ file: FileHandle })).gives(),
  'clips.update': takes(
    OfClip.extend({
      settings: RestoreSettings.optional(),
      detect: DetectSettings.optional(),
      marked: FrameRange.nullable().optional(),
      playhead: FrameIndex.optional(),
      offer: Offer.optional(),
    }),
  ).gives(),
  /** One undo step. */
  'clips.edit': takes(
    OfClip.extend({
      label: Label,
      cuts: z.array(FrameIndex).optional(),
      markers: z.array(Marker).optional(),
    }),
  ).gives(),
  /** Masks that stand still through the whole clip are copied; with `ranges`, those on several of its frames too. */
  /** Reads the clip in another way. What is left out is detected. */
  'clips.interpret': takes(OfClip.extend({ interpretation: Interpretation })).gives(),
  'clips.applyTo': takes(
    OfClip.extend({
      targets: z.array(Id),
      masks: z.boolean(),
      ranges: z.boolean().default(true),
      settings: z.boolean(),
    }),
  ).gives(),
  /** Looks at parts of the clip, once. If its kinds to search for are untouched, they become its medium's. */
  'clips.survey': takes(OfClip).gives<Survey>(),
  'clips.contents': takes(OfClip).gives<ClipContents>(),
  /** Sixteen-bit stereo at `SOUND_RATE`, from so many seconds after the first frame. Silence stands for what is missing. */
  'clips.sound': takes(OfClip.extend(SoundSpan.shape)).gives<Uint8Array>(),
  'clips.timestamps': takes(OfClip).gives<number[]>(),

  'masks.watch': takes(OfClip).gives<void, MaskUpdate>(),
  /** The first update holds the masks that are no findings. Findings are asked for by their frames. */
  'masks.follow': takes(OfClip).gives<void, MaskNews>(),
  'masks.edit': takes(OfClip.extend({ label: Label, change: MaskChange })).gives(),
  'masks.import': takes(OfClip.extend({ file: FileHandle, scale: z.boolean().optional() })).gives<
    number,
    Progress & Warned
  >(),
  /** The file's name picks the form: .png for one frame, .mkv for a video, a folder for a sequence. */
  'masks.export': takes(OfRange.extend({ file: FileHandle })).gives<void, Progress>(),
  /** Replaces the range's unreviewed findings of the kinds sought, in one undo step. Gives how many there are. */
  'masks.find': takes(OfRange).gives<number, Progress>(),
  /** Stretches a mask over the range and keyframes it, in one undo step. */
  'masks.track': takes(OfRange.extend({ maskId: MaskId, frame: FrameIndex })).gives<void, Progress>(),
  /** Writes one repaired frame as a PNG, to be retouched. */
  'masks.exportFrame': takes(OfFrame.extend({ file: FileHandle })).gives<void, Progress>(),
  /** Makes a retouched picture of `frame` the source of a mask, in one undo step. */
  'masks.useReference': takes(OfFrame.extend({ maskId: MaskId, file: FileHandle })).gives<void, Progress>(),

  'findings.within': takes(OfRange).gives<Mask[]>(),
  'findings.tally': takes(OfClip).gives<Tally>(),
  'findings.list': takes(
    OfClip.extend({ query: FindingQuery, offset: z.int().nonnegative(), count: z.int().min(0).max(1000) }),
  ).gives<FindingList>(),
  /** Reviews all that match, in one undo step. Gives how many did. */
  'findings.review': takes(OfClip.extend({ query: FindingQuery, review: z.enum(REVIEWS) })).gives<number>(),
  'findings.crop': takes(OfClip.extend({ maskId: MaskId })).gives<Crop>(),

  'history.undo': takes(Nothing).gives<HistoryStep | null>(),
  'history.redo': takes(Nothing).gives<HistoryStep | null>(),

  'viewer.frame': takes(OfFrame.extend({ shrink: z.int().min(1).max(16).default(1) })).gives<Picture>(),
  'viewer.thumbnail': takes(OfFrame.extend({ height: z.int().min(8).max(256) })).gives<Picture>(),
  /** Settles when the clip's proxy is as whole as it will be. */
  'viewer.buildProxy': takes(OfClip).gives(),
  /** A small JPEG of the frame, at once; null if the proxy does not have it yet. */
  'viewer.proxy': takes(OfFrame).gives<Uint8Array | null>(),
  'viewer.repair': takes(OfRange).gives<void, Repair>(),
  'viewer.restored': takes(OfRange).gives<FrameRange[]>(),
  /** Whether a logo or a stamp is found in the mask. */
  'viewer.hasOverlay': takes(OfFrame.extend({ mask: Mask })).gives<boolean>(),
  'viewer.findings': takes(OfFrame.extend({ settings: DetectSettings })).gives<Mask[]>(),

  /** A search that stores findings as it goes, starting at the playhead. It is one undo step. Gives the job's id. */
  'queue.find': takes(OfClip.extend({ range: FrameRange.optional() })).gives<string>(),
  'queue.restore': takes(OfClip.extend({ range: FrameRange.optional() })).gives<string>(),
  'queue.exportLosses': takes(OfClip.extend({ settings: ExportSettings })).gives<string[]>(),
  /** `file` is the output, or a folder in which it gets a free name; without it, Lacuna's own. Gives the job's id. */
  'queue.export': takes(
    OfClip.extend({
      range: FrameRange.optional(),
      settings: ExportSettings,
      withReport: z.boolean().optional(),
      file: FileHandle.optional(),
    }),
  ).gives<string>(),
  'queue.move': takes(OfJob.extend({ position: z.int().nonnegative() })).gives(),
  'queue.pause': takes(z.object({ paused: z.boolean() })).gives(),
  'queue.cancel': takes(OfJob).gives(),
  'queue.retry': takes(OfJob).gives(),
  'queue.remove': takes(OfJob).gives(),
  /** Hands a finished export to the system's player or file manager. The browser host refuses. */
  'queue.reveal': takes(OfJob.extend({ how: z.enum(['play', 'folder']) })).gives(),

  'cache.usage': takes(Nothing).gives<{ bytes: number; cap: number }>(),
  'cache.setCap': takes(z.object({ cap: z.int().positive() })).gives(),
  'cache.clear': takes(Nothing).gives(),
};
export type Api = typeof api;
