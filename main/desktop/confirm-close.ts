import { dialog, type BrowserWindow } from 'electron';
import { describeWorkInHand } from '../../common/api/work-in-hand';
import type { Services } from '../services';

/** Asks before the queue's work is cut short. True if there is none, or if the user agrees. */
export async function mayStopQueue(
  window: BrowserWindow,
  services: Services,
  action: string,
): Promise<boolean> {
  const detail = describeWorkInHand(services.state.project);
  if (!detail) return true;
  const { response } = await dialog.showMessageBox(window, {
    type: 'question',
    message: 'Stop the queue?',
    detail,
    buttons: ['Keep working', action],
    defaultId: 0,
    cancelId: 0,
  });
  return response === 1;
}

export function confirmClose(window: BrowserWindow, services: Services): void {
  let asking = false;
  let agreed = false;
  window.on('close', async (event) => {
    if (agreed || !describeWorkInHand(services.state.project)) return;
    event.preventDefault();
    if (asking) return;
    asking = true;
    agreed = await mayStopQueue(window, services, 'Stop and quit');
    asking = false;
    if (agreed) window.close();
  });
}
