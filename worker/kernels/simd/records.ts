import type { Address, Heap } from './heap';

/** Room for the fields of any record. A record's data, if it has any, follows them. */
export const RECORD_BYTES = 64;

/** Fills in a record of the kernels: 32-bit integers and addresses, in the order in which its class declares them. */
export function writeRecord(heap: Heap, address: Address, fields: readonly number[]): Address {
  heap.integers(address, fields.length).set(fields);
  return address;
}
