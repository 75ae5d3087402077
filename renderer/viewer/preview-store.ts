import { create } from 'zustand';
import type { Repair } from '../../common/pictures';
import type { Still } from './frame-cache';

interface PreviewState {
  still: Still | null;
  /** The repair of the still's frame. */
  repair: Repair | null;
  /** The frames next to it, to be painted ahead. */
  beside: { still: Still; repair: Repair | null }[];
  waitingFor: 'frame' | 'repair' | null;
  frameFailure?: string;
  repairFailure?: string;
}

export const BLANK: PreviewState = { still: null, repair: null, beside: [], waitingFor: 'frame' };

/** The pixels on screen. */
export const usePreview = create(() => BLANK);

/** Settles once the viewer has nothing left to fetch, for work that must not hold it up. */
export function whenPreviewed(): Promise<void> {
  return new Promise((resolve) => {
    const check = (): void => {
      if (usePreview.getState().waitingFor) return;
      stop();
      resolve();
    };
    const stop = usePreview.subscribe(check);
    check();
  });
}
