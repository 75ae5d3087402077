declare const brand: unique symbol;

/** A byte offset into the memory that all threads and kernels of a pool share. No count or size passes for one. */
export type Address = number & { readonly [brand]: true };

/** What a kernel takes for "none". */
export const NULL = 0 as Address;

export const advanced = (address: Address, bytes: number): Address => (address + bytes) as Address;

/** Where a view of the heap starts. */
export const addressOf = (view: ArrayBufferView): Address => view.byteOffset as Address;
