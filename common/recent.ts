/** A map that keeps only the entries that were used last. */
export class Recent<Key, Value> {
  private readonly entries = new Map<Key, Value>();

  constructor(
    readonly capacity: number,
    private readonly onDrop?: (value: Value) => void,
  ) {}

  has(key: Key): boolean {
    return this.entries.has(key);
  }

  get(key: Key): Value | undefined {
    const value = this.entries.get(key);
    if (value !== undefined && this.entries.delete(key)) this.entries.set(key, value);
    return value;
  }

  set(key: Key, value: Value): void {
    this.drop(key);
    this.entries.set(key, value);
    for (const oldest of this.entries.keys()) {
      if (this.entries.size <= this.capacity) break;
      this.drop(oldest);
    }
  }

  /** Makes the value if it is not there. */
  once(key: Key, make: () => Value): Value {
    const known = this.get(key);
    if (known !== undefined) return known;
    const value = make();
    this.set(key, value);
    return value;
  }

  drop(key: Key): void {
    const value = this.entries.get(key);
    if (value !== undefined && this.entries.delete(key)) this.onDrop?.(value);
  }

  values(): Iterable<Value> {
    return this.entries.values();
  }

  clear(): void {
    for (const key of this.entries.keys()) this.drop(key);
  }
}
