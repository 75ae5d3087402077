export function fill(address: usize, bytes: u32, value: u8): void {
  memory.fill(address, value, bytes);
}
