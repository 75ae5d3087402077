import type { z } from 'zod';
import { isAnyOn, strengthsAt } from '../../common/corrections';
import type { Mask } from '../../common/masks/mask';
import { indexed } from '../../common/masks/mask-index';
import type { Handlers } from '../../common/rpc/contract';
import type { Backend } from '../../common/settings';
import type { ViewerApi } from '../../common/worker-api/viewer';
import { LiveSearch } from '../detect';
import { finishedFrames } from '../jobs/corrected';
import { damageTrack, missingFrames } from '../jobs/damage';
import { masksOf } from '../jobs/masks';
import { regionOf, withOverlays } from '../jobs/overlays';
import { checkRange, type Source } from '../media';
import { Overlays } from '../overlay';
import type { Footage } from '../picture/footage';
import { cachedFrames } from '../restore';
import type { Restoration } from '../restore/restoration';
import { openCompleter } from '../solver/backends';
import type { Completer } from '../solver/problem';
import { surveyClip } from '../survey';
import { ThreadPool } from '../threads/pool';
import { boxesAround } from './boxes';
import { Clips } from './clips';
import { readSound } from './sound';
import { Thumbnails } from './thumbnails';

type RepairInput = z.output<ViewerApi['repair']['input']>;

const checkFrame = (source: Source, frame: number): void =>
  checkRange(source, { from: frame, to: frame + 1 });

/** Serves scrubbing and previews. Decoders and threads last until `lifetime` ends, or else the process does. */
export function viewerHandlers(lifetime = new AbortController().signal): Handlers<ViewerApi> {
  const clips = new Clips(lifetime);
  const thumbnails = new Thumbnails();
  const completers = new Map<Backend, Promise<Completer>>();
  const searches = new WeakMap<Footage, LiveSearch>();
  const overlays = new WeakMap<Source, Overlays>();
  const held = new Map<string, Mask>();
  let pool: ThreadPool | undefined;
  const threads = (): ThreadPool => (pool ??= new ThreadPool());
  lifetime.addEventListener('abort', () => void pool?.close());

  function overlaysOf(source: Source): Overlays {
    const known = overlays.get(source) ?? new Overlays(source, threads());
    overlays.set(source, known);
    return known;
  }

  async function restorationOf(
    input: RepairInput,
    masks: Mask[],
    source: Source,
    footage: Footage,
  ): Promise<Restoration> {
    const { settings, cacheFolder, range, cuts } = input;
    checkRange(source, range);
    const completer = completers.get(settings.backend) ?? openCompleter(threads(), settings.backend);
    completers.set(settings.backend, completer);
    const index = indexed(masksOf({ masks, findings: input.findings }));
    const given = {
      footage,
      isBuffered: footage !== source,
      cuts,
      settings,
      pool: threads(),
      completer: await completer,
      masks: damageTrack(source.layout, index, missingFrames(source)),
      cache: { folder: cacheFolder, source: source.fingerprint },
    };
    return withOverlays(given, (frame) => index.at(frame), overlaysOf(source), footage === source);
  }

  return {
    probe: async ({ source }) => (await clips.source(source)).info,

    timestamps: async ({ source }) => Array.from((await clips.source(source)).timestamps),

    sound: async ({ source, ...span }, { signal }) => readSound(await clips.source(source), span, signal),

    async frame({ source: path, frame, shrink }, { signal }) {
      const { source, frames, display } = await clips.view(path, signal);
      checkFrame(source, frame);
      const picture = display.picture(await frames.show(frame, signal), shrink);
      // Started now, they are ready by the first stroke.
      if (!lifetime.aborted) threads();
      return picture;
    },

    async thumbnail({ source: path, frame, height }, { signal }) {
      const source = await clips.source(path);
      checkFrame(source, frame);
      return thumbnails.get(source, frame, height, signal);
    },

    holdMasks({ put, remove }) {
      for (const id of remove) held.delete(id);
      for (const mask of put) held.set(mask.id, mask);
    },

    async repair(input, { signal, update }) {
      const masks = [...held.values()];
      const { source, frames, display } = await clips.view(input.source, signal);
      const restoration = await restorationOf(input, masks, source, frames);
      const finished = finishedFrames(restoration, input.range, signal);
      for await (const { index, frame, damage, sites, report } of finished) {
        const { width, height } = source.layout;
        const isCorrected = isAnyOn(strengthsAt(input.settings.corrections, index));
        const boxes = isCorrected ? [{ x: 0, y: 0, width, height }] : boxesAround(damage, source.layout);
        update({ frame: index, pieces: display.pieces(frame, boxes), sites, report });
      }
    },

    async restored(input, { signal }) {
      const masks = [...held.values()];
      const source = await clips.source(input.source);
      return cachedFrames(await restorationOf(input, masks, source, source), input.range, signal);
    },

    async hasOverlay({ source: path, mask, frame }, { signal }) {
      const source = await clips.source(path);
      const region = regionOf(mask, source.layout);
      checkFrame(source, region.frames.from);
      return region.area.length > 0 && overlaysOf(source).in(region).isFound(frame, signal);
    },

    survey: async ({ source }, { signal }) => surveyClip(await clips.source(source), threads(), signal),

    async findings({ source: path, frame, masks, settings, cuts }, { signal }) {
      const { source, frames } = await clips.view(path, signal);
      checkFrame(source, frame);
      const search = searches.get(frames) ?? new LiveSearch();
      searches.set(frames, search);
      return search.findings({ footage: frames, pool: threads(), settings, masks, cuts }, frame, signal);
    },
  };
}
