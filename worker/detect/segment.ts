// Thresholding with hysteresis, in rounds, so that a speck does not vouch for the limb that it touches.
import type { Box } from '../../common/geometry';
import { SPIKE_FEATURE, WIDE_SPIKE_FEATURE } from './network/layers';
import type { Scores } from './scores';

/** Pixels that hang together, as indices, and how many of them touch a segment of the first round. */
export interface Segment {
  pixels: number[];
  touching: number;
}

/** A large segment's pixels count above these log-odds. Among so many, as in mould, they fall off slowly. */
export const DAMAGED_IF_MANY = 1;
/** Log-odds. Pixels above the first make a core. A doubtful segment needs one above the second, and takes in those above the third. */
const [CORE, SEED, JOINED] = [2.2, -1.5, -1.8];
/** The same, for the motes that are left after those. */
const [FAINT_SEED, FAINTLY_JOINED] = [-3.8, -4.6];
/** A core takes in what is joined to it within this many pixels. */
const SKIRT = 4;

/**
 * The middle of a stain is farther from its edge than the network sees. So a core of this many pixels takes in each
 * spike this strong that it touches, and as many pixels of a wide spike make a core if the network suspects one of them.
 */
const WIDE = 800;
const STRONG_SPIKE = 42;
/** It also takes in all above the first of these log-odds, and raises its spikes to the second. */
const [STAINED, TAKEN_IN] = [0.4, DAMAGED_IF_MANY + 0.1];

const [FREE, FIRST, SECOND, THIRD] = [0, 1, 2, 3];

class Segmenter {
  private readonly rounds: Uint8Array;
  /** The few pixels of the area that can seed anything, in reading order. */
  private readonly suspects: number[] = [];

  constructor(
    private readonly scores: Scores,
    private readonly area: Box,
  ) {
    const { damage, width } = scores;
    this.rounds = new Uint8Array(damage.length);
    for (let y = area.y; y < area.y + area.height; y++) {
      for (let pixel = y * width + area.x, end = pixel + area.width; pixel < end; pixel++)
        if (damage[pixel] > FAINT_SEED) this.suspects.push(pixel);
    }
  }

  segments(): Segment[] {
    const { damage } = this.scores;
    const isJoined = (pixel: number): boolean => damage[pixel] > JOINED;
    const isGlaring = (pixel: number): boolean => this.isStrong(pixel, WIDE_SPIKE_FEATURE);
    const stains = this.grownFrom(0, FIRST, isGlaring).filter(({ length }) => length >= WIDE);
    this.rounds.fill(FREE);
    for (const pixels of stains) for (const pixel of pixels) this.rounds[pixel] = FIRST;
    for (const pixels of stains) this.spreadStain(pixels);
    const cores = [...stains, ...this.grownFrom(CORE, FIRST, (pixel) => damage[pixel] > CORE)];
    for (const pixels of cores.slice(stains.length)) if (pixels.length >= WIDE) this.spreadStain(pixels);
    for (const pixels of cores) this.grow(pixels, FIRST, isJoined, SKIRT);
    const rest = this.grownFrom(SEED, SECOND, isJoined);
    const faint = this.grownFrom(FAINT_SEED, THIRD, (pixel) => damage[pixel] > FAINTLY_JOINED).filter(
      (pixels) => !pixels.some((pixel) => this.touches(pixel, FIRST) || this.touches(pixel, SECOND)),
    );
    return [
      ...[...cores, ...faint].map((pixels) => ({ pixels, touching: 0 })),
      ...rest.map((pixels) => ({
        pixels,
        touching: pixels.filter((pixel) => this.touches(pixel, FIRST)).length,
      })),
    ];
  }

  private isStrong(pixel: number, feature: number): boolean {
    const { width, featureAt } = this.scores;
    return Math.abs(featureAt(pixel % width, Math.floor(pixel / width), feature)) > STRONG_SPIKE;
  }

  private spreadStain(pixels: number[]): void {
    const { damage } = this.scores;
    this.grow(pixels, FIRST, (pixel) => damage[pixel] > STAINED || this.isStrong(pixel, SPIKE_FEATURE));
    for (const pixel of pixels)
      if (this.isStrong(pixel, SPIKE_FEATURE) || damage[pixel] <= STAINED)
        damage[pixel] = Math.max(TAKEN_IN, damage[pixel]);
  }

  /** All that `joins` leads to from each free pixel above some log-odds, which must itself join. */
  private grownFrom(least: number, round: number, joins: (pixel: number) => boolean): number[][] {
    const { rounds, scores } = this;
    const all: number[][] = [];
    for (const pixel of this.suspects) {
      if (scores.damage[pixel] <= least || rounds[pixel] !== FREE || !joins(pixel)) continue;
      const pixels = [pixel];
      rounds[pixel] = round;
      this.grow(pixels, round, joins);
      all.push(pixels);
    }
    return all;
  }

  /** Adds the free pixels that `joins` leads to in so many steps, even by a corner. */
  private grow(pixels: number[], round: number, joins: (pixel: number) => boolean, steps = Infinity): void {
    const { area, rounds } = this;
    const { width } = this.scores;
    for (let next = 0; next < pixels.length && steps > 0; steps--) {
      for (const end = pixels.length; next < end; next++) {
        const [column, row] = [pixels[next] % width, Math.floor(pixels[next] / width)];
        const right = Math.min(area.x + area.width - 1, column + 1);
        const bottom = Math.min(area.y + area.height - 1, row + 1);
        for (let y = Math.max(area.y, row - 1); y <= bottom; y++) {
          for (let pixel = y * width + Math.max(area.x, column - 1); pixel <= y * width + right; pixel++) {
            if (rounds[pixel] !== FREE || !joins(pixel)) continue;
            rounds[pixel] = round;
            pixels.push(pixel);
          }
        }
      }
    }
  }

  private touches(pixel: number, round: number): boolean {
    const { width } = this.scores;
    return [-1, 1, -width, width].some((step) => this.rounds[pixel + step] === round);
  }
}

export const segmentsOf = (scores: Scores, area: Box): Segment[] => new Segmenter(scores, area).segments();
