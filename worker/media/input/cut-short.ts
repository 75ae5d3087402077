import { withBytes } from '../headers/bytes';
import type { ProbedPackets } from './probe';

/** Containers that state their length. What they hold may fall short of it by this many seconds. */
const STATES_LENGTH = /^(mxf|flv|asf)$/;
const SHORTFALL = 1;

/** An AVI file is a row of RIFF chunks, each of which states its size once it is finished. */
function riffIsUnfinished(path: string, bytes: number): Promise<boolean> {
  return withBytes(path, async (read) => {
    for (let at = 0; at + 8 <= bytes;) {
      const head = await read(at, 8);
      if (head.toString('latin1', 0, 4) !== 'RIFF') break;
      const size = head.readUInt32LE(4);
      if (size === 0 || at + 8 + size > bytes) return true;
      at += 8 + size + (size % 2);
    }
    return false;
  });
}

/** Whether a file holds less than it says. MPEG and DV streams say nothing. */
export async function isCutShort(
  { path, bytes }: { path: string; bytes: number },
  { format, extents, log }: ProbedPackets,
): Promise<boolean> {
  if (format.format_name === 'avi') return riffIsUnfinished(path, bytes);
  if (/partial file|ended prematurely/.test(log)) return true;
  const end = Math.max(...extents.flatMap((extent) => extent?.end ?? []));
  return STATES_LENGTH.test(format.format_name) && Number(format.duration) > end + SHORTFALL;
}
