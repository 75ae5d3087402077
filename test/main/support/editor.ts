import { expect } from 'vitest';
import type { Api } from '../../../common/api';
import type { AppState } from '../../../common/api/state';
import type { Mask } from '../../../common/masks/mask';
import type { Channel } from '../../../common/rpc/channel';
import { connect } from '../../../common/rpc/client';

export const PATIENCE = { timeout: 90_000, interval: 20 };

/** Uses a host as the editor does: through its calls and subscriptions alone. */
export async function attachEditor(channel: Channel) {
  const { call } = connect<Api>(channel);
  let state!: AppState;
  await new Promise<unknown>((resolve, reject) =>
    call('app.watch', {}, { onUpdate: (next) => resolve((state = next)) }).catch(reject),
  );

  return {
    call,
    state: () => state,
    project: () => state.project!,
    job: (id: string) => state.project!.jobs.find((job) => job.id === id)!,
    until: (holds: () => unknown) => expect.poll(holds, PATIENCE).toBeTruthy(),
    paint: (clipId: string, ...put: Mask[]) =>
      call('masks.edit', { clipId, label: 'Paint', change: { put } }),

    /** A live copy of a clip's masks. */
    async watchMasks(clipId: string) {
      const masks = new Map<string, Mask>();
      await new Promise<void>((resolve, reject) =>
        call(
          'masks.watch',
          { clipId },
          {
            onUpdate({ put, remove }) {
              for (const id of remove) masks.delete(id);
              for (const mask of put) masks.set(mask.id, mask);
              resolve();
            },
          },
        ).catch(reject),
      );
      return () => [...masks.values()];
    },
  };
}
