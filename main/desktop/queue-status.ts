import { Notification, powerSaveBlocker, type BrowserWindow } from 'electron';
import type { Project } from '../../common/api/state';
import { Batch } from '../jobs/batch';

/** Shows the queue to the system: progress in the task bar, no sleep while it runs, and a word at its end. */
export function queueStatus(window: BrowserWindow): (project: Project | null) => void {
  const batch = new Batch();
  let blocker: number | undefined;

  return (project) => {
    const { fraction, outcome } = batch.update(project?.jobs ?? []);
    const working = fraction !== null && !project?.queuePaused;
    if (working) blocker ??= powerSaveBlocker.start('prevent-app-suspension');
    else if (blocker !== undefined) {
      powerSaveBlocker.stop(blocker);
      blocker = undefined;
    }

    if (window.isDestroyed()) return;
    window.setProgressBar(fraction ?? -1, {
      mode: fraction === null ? 'none' : working ? 'normal' : 'paused',
    });
    if (outcome && !window.isFocused() && Notification.isSupported()) {
      new Notification({ title: 'The queue has finished', body: outcome })
        .on('click', () => window.show())
        .show();
    }
  };
}
