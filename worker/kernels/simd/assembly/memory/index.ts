export function fill(address: usize, bytes: u32, value: u8): void {
  memory.fill(address, value, bytes);
}

export function copy(to: usize, from: usize, bytes: u32): void {
  memory.copy(to, from, bytes);
}
