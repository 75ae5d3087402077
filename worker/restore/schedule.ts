import { Failure } from '../../common/failure';
import type { FrameRange } from '../../common/frames';
import { frameBytes, type Frame } from '../picture/frame';
import { Agenda, type Item } from './agenda';
import { applyPatch } from './patch';
import type { PatchCache } from './patch-cache';
import { Reel } from './reel';
import type { PictureRepair, Repairer } from './repairer';
import type { Restoration, RestoredFrame } from './restoration';

interface Order extends Item {
  cached?: PictureRepair;
  repair?: Promise<PictureRepair>;
}

const earliest = (orders: Order[]): number => Math.min(...orders.map(({ needs }) => needs.from));

async function orderOf(item: Item, cache?: PatchCache): Promise<Order> {
  const cached = item.key === undefined ? undefined : await cache?.read(item.key);
  return cached ? { ...item, cached, needs: { from: item.index, to: item.index + 1 } } : item;
}

/**
 * Streams a range through a repairer. Only the frames that some repair needs are held, and a few repairs run ahead
 * of the output, so that decoding, solving and encoding overlap.
 */
export async function* repairInOrder(
  { footage, masks, pool }: Restoration,
  repairer: Repairer,
  cache: PatchCache | undefined,
  range: FrameRange,
  outerSignal: AbortSignal,
): AsyncGenerator<RestoredFrame> {
  const { layout, frameCount } = footage;
  const stop = new AbortController();
  const { signal } = stop;
  const forward = (): void => stop.abort(outerSignal.reason);
  outerSignal.throwIfAborted();
  outerSignal.addEventListener('abort', forward);

  const agenda = new Agenda(masks, frameCount, repairer, cache);
  const items = agenda.items(range, signal);
  const [waiting, running]: Order[][] = [[], []];
  let [reel, frames, output]: [Reel?, AsyncIterator<Frame>?, Frame?] = [];

  async function lookAhead(): Promise<void> {
    while (waiting.length <= repairer.reach) {
      const item = await items.next();
      if (item.done) return;
      waiting.push(await orderOf(item.value, cache));
    }
  }

  async function start(order: Order, reel: Reel, frames: AsyncIterator<Frame>): Promise<void> {
    while (reel.end < order.needs.to) {
      const frame = await frames.next();
      if (frame.done)
        throw new Failure('unreadable', `The clip ends at frame ${reel.end}, before its stated length.`);
      reel.append(frame.value, agenda.damageAt(reel.end));
    }
    if (order.cached || order.damage.length === 0) return;
    order.repair = repairer.repair(order.index, order.needs, reel, signal).then(async (repair) => {
      if (order.key) await cache?.write(order.key, repair);
      return repair;
    });
    // Its failure is reported when its turn comes.
    order.repair.catch(() => undefined);
  }

  async function finish({ index, damage, cached, repair }: Order, reel: Reel): Promise<RestoredFrame> {
    const { patch, report } = cached ?? (await repair) ?? {};
    if (!patch) return { index, frame: reel.at(index).pixels, damage, reused: false };
    // Later repairs borrow from the held frame, and must not see this patch.
    output ??= new Uint8Array(frameBytes(layout));
    output.set(reel.at(index).pixels);
    applyPatch(output, layout, damage, patch);
    return { index, frame: output, damage, reused: cached !== undefined, report };
  }

  try {
    await lookAhead();
    const isAllPlanned = waiting.length === range.to - range.from;
    const to = isAllPlanned
      ? Math.max(...waiting.map(({ needs }) => needs.to))
      : Math.min(frameCount, range.to + repairer.reach);
    reel = new Reel(pool.heap, layout, earliest(waiting));
    frames = footage.read({ from: reel.end, to }, signal)[Symbol.asyncIterator]();

    while (waiting.length + running.length > 0) {
      signal.throwIfAborted();
      if (waiting.length > 0 && running.length <= pool.size + 1) {
        running.push(...waiting.splice(0, 1));
        await start(running[running.length - 1], reel, frames);
        await lookAhead();
      } else {
        yield await finish(running[0], reel);
        running.shift();
        await reel.dropBefore(earliest([...running, ...waiting]));
      }
    }
  } finally {
    outerSignal.removeEventListener('abort', forward);
    await Promise.allSettled([frames?.return?.(), items.return(undefined)]);
    stop.abort();
    await Promise.allSettled(running.map(({ repair }) => repair));
    await reel?.dropBefore(Infinity);
  }
}

/** The damaged frames of a range whose patches are in the cache. */
export async function cachedRanges(
  { footage, masks }: Restoration,
  repairer: Repairer,
  cache: PatchCache,
  range: FrameRange,
  signal: AbortSignal,
): Promise<FrameRange[]> {
  const ranges: FrameRange[] = [];
  for await (const { index, key } of new Agenda(masks, footage.frameCount, repairer, cache).items(
    range,
    signal,
  )) {
    if (key === undefined || !(await cache.has(key))) continue;
    const last = ranges.at(-1);
    if (last?.to === index) last.to++;
    else ranges.push({ from: index, to: index + 1 });
  }
  return ranges;
}
