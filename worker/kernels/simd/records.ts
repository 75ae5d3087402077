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
  const view = heap.viewUpTo(address + RECORD_BYTES);
  for (const { field, offset, type } of LAYOUTS[name]) {
    const value = (fields as Record<string, number>)[field];
    if (type === 'f32') view.setFloat32(address + offset, value, true);
    else view.setInt32(address + offset, value, true);
  }
  return address;
}

export function readRecord<Name extends keyof Records>(
  heap: Heap,
  name: Name,
  address: Address,
): Records[Name] {
  const view = heap.viewUpTo(address + RECORD_BYTES);
  const fields: Record<string, number> = {};
  for (const { field, offset, type } of LAYOUTS[name]) {
    const at = address + offset;
    fields[field] =
      type === 'f32'
        ? view.getFloat32(at, true)
        : type === 'i32'
          ? view.getInt32(at, true)
          : view.getUint32(at, true);
  }
  return fields as Records[Name];
}
