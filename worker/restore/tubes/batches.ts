import type { Site } from '../../picture/sites';

/** The pixels that one task takes on: enough to outweigh its messages, and few enough to share a frame among threads. */
const BATCH_PIXELS = 24_000;

export function batchesOf(sites: Site[]): Site[][] {
  const batches: Site[][] = [];
  let pixels = Infinity;
  for (const site of sites) {
    if (pixels >= BATCH_PIXELS) {
      batches.push([]);
      pixels = 0;
    }
    batches[batches.length - 1].push(site);
    pixels += site.box.width * site.box.height;
  }
  return batches;
}
