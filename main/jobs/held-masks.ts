import type { Mask } from '../../common/masks/mask';
import type { Client } from '../../common/rpc/contract';
import type { WorkerApi } from './worker-process';

/** What each viewer process holds. One that replaces a dead one starts with nothing. */
const heldBy = new WeakMap<Client<WorkerApi>, Map<string, Mask>>();

/** Makes `masks` those of the viewer's next call, sending only what differs. An edited mask is a new object. */
export function holdMasks(viewer: Client<WorkerApi>, masks: Mask[]): void {
  const held = heldBy.get(viewer) ?? new Map<string, Mask>();
  const wanted = new Map(masks.map((mask) => [mask.id, mask]));
  heldBy.set(viewer, wanted);
  const put = masks.filter((mask) => held.get(mask.id) !== mask);
  const remove = [...held.keys()].filter((id) => !wanted.has(id));
  // Calls arrive in order. This one fails only if the process dies, which the next call reports.
  if (put.length + remove.length > 0) viewer.call('holdMasks', { put, remove }).catch(() => {});
}
