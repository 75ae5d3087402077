import { open, readdir, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';

async function bytesAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  return (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
}

const SHORTEST = 32;

/** Whether a picture that ffmpeg wrote reaches its own end. */
const IS_WHOLE: Record<string, (file: FileHandle, size: number) => Promise<boolean>> = {
  png: async (file, size) => (await bytesAt(file, size - 8, 4)).toString() === 'IEND',
  dpx: async (file, size) => {
    const header = await bytesAt(file, 0, 20);
    return (
      size >= (header.toString('latin1', 0, 4) === 'SDPX' ? header.readUInt32BE(16) : header.readUInt32LE(16))
    );
  },
  tiff: async (file, size) => {
    const directory = (await bytesAt(file, 4, 4)).readUInt32LE();
    return size >= directory + 2 + 12 * (await bytesAt(file, directory, 2)).readUInt16LE();
  },
};

/** Some releases of ffmpeg leave frames cut short on a full disk, and say nothing. */
export async function holdsWholeFrames(folder: string, format: string, count: number): Promise<boolean> {
  const names = await readdir(folder);
  for (const name of names) {
    const file = await open(join(folder, name), 'r');
    try {
      const { size } = await file.stat();
      if (size < SHORTEST || !(await IS_WHOLE[format](file, size))) return false;
    } finally {
      await file.close();
    }
  }
  return names.length === count;
}
