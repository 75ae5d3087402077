import { seeded, type Random } from '../../worker/sample/noise';

/** Seeded draws. */
export class Chance {
  readonly between: Random;

  constructor(seed: number) {
    this.between = seeded(seed);
  }

  is(probability: number): boolean {
    return this.between() < probability;
  }

  below(count: number): number {
    return Math.floor(this.between(0, count));
  }

  /** Every factor is as likely as any other. */
  scale(low: number, high: number): number {
    return low * (high / low) ** this.between();
  }

  normal(deviation: number): number {
    return deviation * Math.sqrt(-2 * Math.log(1 - this.between())) * Math.cos(this.between(0, 2 * Math.PI));
  }

  angle(): number {
    return this.between(0, 2 * Math.PI);
  }

  oneOf<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** Calls `act` about `mean` times. */
  times(mean: number, act: () => void): void {
    for (let time = -Math.log(1 - this.between()); time < mean; time -= Math.log(1 - this.between())) act();
  }
}
