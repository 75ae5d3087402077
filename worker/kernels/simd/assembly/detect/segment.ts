// Thresholding with hysteresis, in rounds, so that a speck does not vouch for the limb that it touches.
import { floatAt } from '../shared/lanes';
import { FeatureImage, SPIKE, WIDE_SPIKE } from './features';
import { byteOf, Odds, Segment, Segmentation } from './segmentation';

/** A large segment's pixels count above these log-odds. Among so many, as in mould, they fall off slowly. */
export const DAMAGED_IF_MANY: f32 = 1;
/** Log-odds. Pixels above the first make a core. A doubtful segment needs one above the second, and takes in those above the third. */
const CORE: f32 = 2.2;
const SEED: f32 = -1.5;
const JOINED: f32 = -1.8;
/** The same, for the motes that are left after those. */
const FAINT_SEED: f32 = -3.8;
const FAINTLY_JOINED: f32 = -4.6;
/** A core takes in what is joined to it within this many pixels. */
const SKIRT = 4;
/**
 * The middle of a stain is farther from its edge than the network sees. So a core of this many pixels takes in each
 * spike this strong that it touches, and as many pixels of a wide spike make a core if the network suspects one of them.
 */
const WIDE = 800;
const STRONG_SPIKE = 42;
/** It also takes in all above these log-odds. */
const STAINED: f32 = 0.4;

/** The round that has taken a pixel. Those outside the area are never free. */
const FREE = 0;
const FIRST = 1;
const SECOND = 2;
const THIRD = 3;
const OUTSIDE = 4;
const NO_FEATURE = -1;
const NO_BYTE = 255;

const RECORD_BYTES = 64;

function placesOf(features: FeatureImage): usize {
  return ((features.width + 2) * (features.height + 2) + 16) & -16;
}

/** Enough for a segment at every place. */
export function segmentationBytes(features: FeatureImage): u32 {
  return placesOf(features) * 26 + RECORD_BYTES;
}

function start(all: Segmentation, left: i32, top: i32, width: i32, height: i32): void {
  const places = placesOf(all.features);
  all.pitch = all.features.width + 2;
  all.damage = changetype<usize>(all) + RECORD_BYTES;
  all.rounds = all.damage + places;
  all.chains = all.rounds + places;
  all.suspects = all.chains + 4 * places;
  all.segments = all.suspects + 4 * places;
  all.count = 0;
  memory.fill(all.rounds, OUTSIDE as u8, places);
  const damage = all.damage;
  const across = all.odds.across;
  const onward = all.odds.squareAcross - across;
  const least = byteOf(FAINT_SEED);
  let suspects = all.suspects;
  for (let y = top; y < top + height; y++) {
    let place = (y + 1) * all.pitch + left + 1;
    memory.fill(all.rounds + place, FREE as u8, width);
    for (let x = left, at = all.odds.at(x, y); x < left + width; at += x++ & 1 ? onward : across, place++) {
      const byte = load<u8>(at) as i32;
      store<u8>(damage + place, byte);
      store<i32>(suspects, place);
      suspects += byte > least ? 4 : 0;
    }
  }
  all.suspectCount = ((suspects - all.suspects) >> 2) as i32;
}

function isStrong(all: Segmentation, place: i32, feature: i32): bool {
  const at = all.features.at(all.columnOf(place), all.rowOf(place));
  return abs(load<i8>(at + feature) as i32) > STRONG_SPIKE;
}

/** Whether a pixel is free, and has more than the `least` byte or a strong `feature`. */
function joins(all: Segmentation, place: i32, least: i32, feature: i32): bool {
  if (load<u8>(all.rounds + place) !== FREE) return false;
  return all.byteAt(place) > least || (feature !== NO_FEATURE && isStrong(all, place, feature));
}

function take(all: Segmentation, segment: Segment, place: i32, round: i32): void {
  store<u8>(all.rounds + place, round);
  store<i32>(floatAt(all.chains, segment.last), place);
  store<i32>(floatAt(all.chains, place), 0);
  segment.last = place;
  segment.size++;
}

/** Adds the pixels that join a segment in so many steps, even by a corner. */
function grow(
  all: Segmentation,
  segment: Segment,
  round: i32,
  least: i32,
  feature: i32,
  steps: i32 = i32.MAX_VALUE,
): void {
  const pitch = all.pitch;
  for (let place = segment.first, last = segment.last; place !== 0 && steps > 0; place = all.next(place)) {
    for (let row = place - pitch; row <= place + pitch; row += pitch) {
      for (let near = row - 1; near <= row + 1; near++)
        if (joins(all, near, least, feature)) take(all, segment, near, round);
    }
    if (place !== last) continue;
    last = segment.last;
    steps--;
  }
}

/** Makes a segment from each suspect above the log-odds `seed`, which must itself join. */
function growFrom(all: Segmentation, seed: f32, round: i32, least: i32, feature: i32 = NO_FEATURE): void {
  for (let i = 0, seedByte = byteOf(seed); i < all.suspectCount; i++) {
    const place = load<i32>(floatAt(all.suspects, i));
    if (all.byteAt(place) <= seedByte || !joins(all, place, least, feature)) continue;
    const segment = all.segment(all.count++);
    segment.first = segment.last = place;
    segment.size = segment.touching = 0;
    take(all, segment, place, round);
    grow(all, segment, round, least, feature);
  }
}

function spreadStain(all: Segmentation, segment: Segment): void {
  grow(all, segment, FIRST, byteOf(STAINED), SPIKE);
  for (let place = segment.first; place !== 0; place = all.next(place)) {
    if (all.byteAt(place) <= byteOf(STAINED) || isStrong(all, place, SPIKE))
      store<u8>(all.damage + place, max(byteOf(DAMAGED_IF_MANY) + 1, all.byteAt(place)));
  }
}

function findStains(all: Segmentation): void {
  growFrom(all, 0, FIRST, NO_BYTE, WIDE_SPIKE);
  const found = all.count;
  all.count = 0;
  for (let i = 0; i < found; i++) {
    const segment = all.segment(i);
    if (segment.size >= WIDE)
      memory.copy(changetype<usize>(all.segment(all.count++)), changetype<usize>(segment), 16);
    else
      for (let place = segment.first; place !== 0; place = all.next(place))
        store<u8>(all.rounds + place, FREE);
  }
  for (let i = 0; i < all.count; i++) spreadStain(all, all.segment(i));
}

function bitOfRound(at: usize): i32 {
  const round = load<u8>(at) as i32;
  return 1 << round;
}

/** How many of a segment's pixels have a side on one that a round up to `latest` has taken. */
function touching(all: Segmentation, segment: Segment, latest: i32): i32 {
  let count = 0;
  for (let place = segment.first; place !== 0; place = all.next(place)) {
    const at = all.rounds + place;
    const beside = bitOfRound(at - 1) | bitOfRound(at + 1);
    const rounds = beside | bitOfRound(at - all.pitch) | bitOfRound(at + all.pitch);
    if (rounds & ((2 << latest) - 2)) count++;
  }
  return count;
}

/** Finds the segments of a box, and returns their number. `all` has `segmentationBytes`. Those that are ruled out have no size. */
export function findSegments(
  features: FeatureImage,
  odds: Odds,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  all: Segmentation,
): i32 {
  all.features = features;
  all.odds = odds;
  start(all, left, top, width, height);
  findStains(all);
  let done = all.count;
  growFrom(all, CORE, FIRST, byteOf(CORE));
  for (; done < all.count; done++) if (all.segment(done).size >= WIDE) spreadStain(all, all.segment(done));
  for (let i = 0; i < all.count; i++) grow(all, all.segment(i), FIRST, byteOf(JOINED), NO_FEATURE, SKIRT);
  growFrom(all, SEED, SECOND, byteOf(JOINED));
  for (; done < all.count; done++) all.segment(done).touching = touching(all, all.segment(done), FIRST);
  growFrom(all, FAINT_SEED, THIRD, byteOf(FAINTLY_JOINED));
  for (; done < all.count; done++)
    if (touching(all, all.segment(done), SECOND) > 0) all.segment(done).size = 0;
  return all.count;
}
