import { randomUUID } from 'node:crypto';
import { basename, dirname } from 'node:path';
import type { ClipInfo } from '../../common/clip';
import { Failure } from '../../common/failure';
import type { Mask } from '../../common/masks/mask';
import { DetectSettings, RestoreSettings } from '../../common/settings';
import type { StoredClip } from '../projects/clip-table';
import type { ProjectFile } from '../projects/project-file';
import { findSource, fingerprintOf, locationOf } from '../projects/sources';

const describe = ({ layout, frameCount }: ClipInfo): string =>
  `${layout.width}×${layout.height} with ${frameCount} frames`;

/** Keeps a project's clips tied to their footage, which may be moved, replaced or unplugged at any time. */
export class ClipSources {
  readonly missing = new Set<string>();

  constructor(
    private readonly file: ProjectFile,
    private readonly onChange: () => void,
  ) {}

  add(path: string, info: ClipInfo, masks: Mask[] = []): string {
    const clip: StoredClip = {
      id: randomUUID(),
      ...this.identify(path),
      info,
      interpretation: {},
      settings: RestoreSettings.parse({}),
      detect: DetectSettings.parse({}),
      cuts: null,
      marked: null,
      playhead: 0,
      markers: [],
      survey: null,
      offer: masks.length > 0 ? 'closed' : 'open',
      removed: false,
    };
    this.file.write(() => {
      this.file.clips.add(clip);
      this.file.masks.apply(clip.id, { put: masks, remove: [] });
    });
    this.onChange();
    return clip.id;
  }

  checkAll(alsoIn?: string): void {
    for (const clip of this.file.clips.all()) this.check(clip, alsoIn);
  }

  /** The clip, with a path that leads to its own footage. */
  require(clipId: string): StoredClip {
    const clip = this.file.clips.get(clipId);
    if (this.check(clip)) return this.file.clips.get(clipId);
    throw new Failure('file-missing', `“${clip.name}” has been moved or changed. Relink it to go on.`);
  }

  /** Other missing clips are looked for in the same folder. */
  relink(clipId: string, path: string, info: ClipInfo): void {
    const clip = this.file.clips.get(clipId);
    if (describe(info) !== describe(clip.info)) {
      throw new Failure(
        'bad-input',
        `“${basename(path)}” is ${describe(info)}, but the masks were made for ${describe(clip.info)}.`,
      );
    }
    const source = this.identify(path);
    const cuts = source.fingerprint === clip.fingerprint ? clip.cuts : null;
    this.file.write(() => this.file.clips.update(clipId, { ...source, info, cuts }));
    this.checkAll(dirname(path));
    this.onChange();
  }

  /** Looks for the clip's footage, and says whether it is there. */
  private check(clip: StoredClip, alsoIn?: string): boolean {
    const path = findSource(clip, this.file.path, alsoIn);
    const moved = path !== undefined && path !== clip.path;
    if (moved) this.file.write(() => this.file.clips.update(clip.id, locationOf(path, this.file.path)));
    const wasMissing = this.missing.delete(clip.id);
    if (!path) this.missing.add(clip.id);
    if (moved || wasMissing !== !path) this.onChange();
    return path !== undefined;
  }

  private identify(path: string): Pick<StoredClip, 'name' | 'path' | 'relativePath' | 'fingerprint'> {
    const fingerprint = fingerprintOf(path);
    if (!fingerprint) throw new Failure('unreadable', `“${basename(path)}” cannot be read.`);
    return { name: basename(path), ...locationOf(path, this.file.path), fingerprint };
  }
}
