/** Runs work in the order given, as much at once as fits in some bytes. Work that never fits runs alone. */
export class Budget {
  private used = 0;
  private readonly waiting: { bytes: number; start(): void }[] = [];

  constructor(private readonly bytes: number) {}

  /** `work` must not wait for the same budget. */
  async run<Result>(bytes: number, work: () => Promise<Result>): Promise<Result> {
    await new Promise<void>((start) => {
      this.waiting.push({ bytes, start });
      this.admit();
    });
    try {
      return await work();
    } finally {
      this.used -= bytes;
      this.admit();
    }
  }

  private admit(): void {
    for (
      let next;
      (next = this.waiting.at(0)) && (this.used === 0 || this.used + next.bytes <= this.bytes);
    ) {
      this.waiting.shift();
      this.used += next.bytes;
      next.start();
    }
  }
}
