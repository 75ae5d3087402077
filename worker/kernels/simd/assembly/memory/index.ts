export function fill(address: usize, bytes: usize, value: u8): void {
  memory.fill(address, value, bytes);
}
