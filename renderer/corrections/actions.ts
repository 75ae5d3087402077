import type { Clip } from '../../common/api/state';
import { Corrections, isAnyOn, strengthsAt, type Correction, type Strengths } from '../../common/corrections';
import { currentClip, updateClip } from '../project/store';

/** Where a correction starts when it is switched on for the user. Some grain looks better than none. */
const USUAL: Strengths = { deflicker: 1, stabilise: 1, denoise: 0.7 };

export function setCorrections(clip: Clip, corrections: Corrections): void {
  updateClip(clip, { settings: { ...clip.settings, corrections } });
}

/** Those that are on already keep their strength. */
export function switchOn(clip: Clip, names: readonly Correction[]): void {
  const corrections = Corrections.parse(clip.settings.corrections ?? {});
  for (const name of names) corrections[name] ||= USUAL[name];
  setCorrections(clip, corrections);
}

export const isCorrected = (frame: number): boolean =>
  isAnyOn(strengthsAt(currentClip()?.settings.corrections, frame));
