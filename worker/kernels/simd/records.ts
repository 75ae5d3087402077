import { LAYOUTS, type Records } from './.cache/bindings';
import { advanced, type Address } from './address';
import type { Heap } from './heap';

// A record is an exported class of the AssemblyScript, which alone declares its layout.

/** Room for the fields of any record. A record's data, if it has any, follows them. */
export const RECORD_BYTES = 64;

export const dataOf = (record: Address): Address => advanced(record, RECORD_BYTES);

/** The bytes from one record to the next, in an array of them. */
export const sizeOf = (name: keyof Records): number => 4 * LAYOUTS[name].length;

export function writeRecord<Name extends keyof Records>(
  heap: Heap,
  name: Name,
  address: Address,
  fields: Records[Name],
): Address {
  const integers = heap.integers(address, RECORD_BYTES / 4);
  for (const [field, place, type] of LAYOUTS[name]) {
    const value = (fields as Record<string, number>)[field];
    if (type === 'f32') heap.floats(address, place + 1)[place] = value;
    else integers[place] = value;
  }
  return address;
}

export function readRecord<Name extends keyof Records>(
  heap: Heap,
  name: Name,
  address: Address,
): Records[Name] {
  const integers = heap.integers(address, RECORD_BYTES / 4);
  const fields: Record<string, number> = {};
  for (const [field, place, type] of LAYOUTS[name]) {
    if (type === 'f32') fields[field] = heap.floats(address, place + 1)[place];
    else fields[field] = type === 'i32' ? integers[place] : integers[place] >>> 0;
  }
  return fields as Records[Name];
}
