import { open } from 'node:fs/promises';
import { Failure } from '../../../common/failure';
import { readFailure } from '../files';

/** Bounds-checked reading of a header, in either byte order. */
export class Bytes {
  constructor(
    private readonly format: string,
    readonly buffer: Buffer,
    readonly bigEndian: boolean,
  ) {}

  damaged(why: string): Failure {
    return new Failure('unreadable', `Its ${this.format} header is damaged: ${why}.`);
  }

  slice(at: number, length: number): Buffer {
    if (at >= 0 && length >= 0 && at + length <= this.buffer.length)
      return this.buffer.subarray(at, at + length);
    throw this.damaged('it points past the end of the file');
  }

  uint(at: number, length: 1 | 2 | 4): number {
    return this.slice(at, length)[this.bigEndian ? 'readUIntBE' : 'readUIntLE'](0, length);
  }

  int32(at: number): number {
    return this.uint(at, 4) | 0;
  }

  float(at: number): number {
    return this.slice(at, 4)[this.bigEndian ? 'readFloatBE' : 'readFloatLE']();
  }

  text(at: number, length: number): string {
    return this.slice(at, length).toString('latin1');
  }

  /** Text that ends with a zero. */
  name(at: number): string {
    const end = this.buffer.indexOf(0, at);
    if (end < 0) throw this.damaged('a name has no end');
    return this.text(at, end - at);
  }

  setUint(at: number, length: 1 | 2 | 4, value: number): void {
    this.slice(at, length)[this.bigEndian ? 'writeUIntBE' : 'writeUIntLE'](value, 0, length);
  }

  setFloat(at: number, value: number): void {
    this.slice(at, 4)[this.bigEndian ? 'writeFloatBE' : 'writeFloatLE'](value);
  }
}

/** 32-bit words in a row. */
export function words(order: 'BE' | 'LE', ...values: number[]): Buffer {
  const buffer = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => buffer[`writeUInt32${order}`](value >>> 0, 4 * i));
  return buffer;
}

/** Gives fewer bytes than were asked for at the end of the file. */
export type ReadAt = (position: number, length: number) => Promise<Buffer>;

export async function withBytes<Result>(
  path: string,
  use: (read: ReadAt) => Promise<Result>,
): Promise<Result> {
  const fail = (error: unknown): Promise<never> => Promise.reject(readFailure(path, error));
  const file = await open(path).catch(fail);
  try {
    return await use(async (position, length) => {
      const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position).catch(fail);
      return buffer.subarray(0, bytesRead);
    });
  } finally {
    await file.close();
  }
}
