// What the fitted scenes have too little of. Some priors are empirical Bayes: the sure marks nearby show what this film's dirt is like.
import { clamp } from '../../common/numbers';
import type { Region } from './regions';
import { PROMINENT } from './regions';
import type { Traits } from './traits';

/** Dirt is grey, unless more than this share of it has so much dye. It takes a few sure regions to tell. */
const [GREY_DIRT, DYED, SURE_PEAK, FEWEST_SURE] = [0.12, 0.2, 3, 8];

/** Luma of less than this, from −1 for black to 1 for white, is of the picture or of translucent dirt. */
const MID_TONE = 0.65;

/** Log-odds, set by hand. */
const PRIORS = {
  film: 0.1,
  video: -0.9,
  mote: 0.9,
  prominent: 2.2,
  glaring: 2.5,
  line: 0.6,
  glaringLine: 4,
  dye: -25,
  grey: -2,
  wideAtEnd: -3,
  lingering: -3,
  lost: -3,
  thick: -3.4,
  midTone: -6,
  blackOrWhite: 1.5,
  reflection: -5,
};
/** A mote has up to so many pixels, where motion has less doubt than this. A line is thinner than this. */
const [MOTE_PIXELS, SURE_MOTION, LINE_RADIUS] = [45, 0.2, 0.45];
const THICK_RADIUS = 2.5;
const BEYOND_DOUBT = 6 * PROMINENT;

/** Among grey dirt, what adds colour is a hand or a ball. Among marks in one colour layer, what has none is doubtful. */
function priorOfColour({ dye, tint, spike }: Region, dyed?: number): number {
  if (dyed === undefined) return 0;
  if (dyed < GREY_DIRT) return PRIORS.dye * Math.max(0, dye - DYED / 4);
  return PRIORS.grey * clamp(2 * dyed, 0, 1) * clamp(2 - (1.5 * tint) / (spike + 0.05), 0.3, 1);
}

/** Among opaque dirt, a mid tone is an eye or a racket. And a wide, faint one that has no peers is a passing reflection. */
function priorOfTone(
  { extremity, size, spike, tint, peers, video, ruled }: Traits,
  translucent: number,
): number {
  if (video || ruled) return 0;
  const opaque = clamp((0.5 - translucent) / 0.2, 0, 1);
  const faint = clamp((0.52 - Math.max(spike, tint)) / 0.2, 0, 1);
  const reflection = faint * clamp(2 * size - 1, 0, 1) * clamp(0.5 - peers, 0, 1);
  const mid = clamp(1 - (extremity - MID_TONE) / 0.12, 0, 1);
  const extreme = clamp((extremity - MID_TONE) / 0.1 - 1, 0, 1);
  return (
    opaque * (PRIORS.midTone * mid + PRIORS.blackOrWhite * extreme) + PRIORS.reflection * reflection * mid
  );
}

/** A blink or a word lasts two frames, as a tape's dropouts may. Dirt does not. */
function priorOfLingering({ spike, farSpike, ruled, video }: Traits): number {
  return ruled || video
    ? 0
    : PRIORS.lingering * clamp((0.75 * farSpike - spike) / (0.35 * farSpike + 0.05), 0, 1);
}

/** What is large, has no motion to be trusted, and is found again nearby, is a limb that motion has lost, unless the network is certain. */
const priorOfLoss = ({ size, doubt, novelty, peak }: Traits): number =>
  PRIORS.lost *
  doubt *
  clamp(2 * size - 1, 0, 1) *
  clamp(0.9 - 1.5 * novelty, 0, 1) *
  clamp(2 * (2.4 - peak), 0, 1);

/** So, more often than not, is a thick, solid mid tone where motion is in doubt: a racket's head, or a blurred foot. Mould is ragged. */
function priorOfThickness(
  { ellipse }: Region,
  { fill, doubt, wideSpike, peak, extremity, video, ruled }: Traits,
): number {
  if (video || ruled) return 0;
  return (
    PRIORS.thick *
    clamp(ellipse.short - THICK_RADIUS, 0, 1) *
    clamp(fill / 0.3, 0, 1) *
    clamp(doubt / 0.3, 0, 1) *
    clamp(2 * (1 - wideSpike), 0, 1) *
    clamp(2.5 * (2.8 - peak), 0, 1) *
    clamp((0.6 - extremity) / 0.3, 0, 1)
  );
}

function priorOfShape(region: Region, { video, similarFar, soiling, end, size, novelty }: Traits): number {
  const { pixels, ellipse, doubt, attachment, wideSpike, dye, prominence } = region;
  // It is far from all that the references have nearby.
  const stark = clamp(2 * wideSpike - 1, 0, 1);
  if (video) return ellipse.short < LINE_RADIUS ? PRIORS.line + PRIORS.glaringLine * stark : PRIORS.video;
  // With references on one side only, whoever moves fast looks like a stain.
  if (end && size > 1)
    return (
      PRIORS.wideAtEnd * clamp(size - 1, 0, 1) * clamp(Math.max(1.5 - 4 * wideSpike, -2 * novelty), 0, 1)
    );
  const base = PRIORS.film * clamp(soiling, 0, 1);
  // Things come in at the picture's edge, and at the end of a shot half of the references are missing.
  if (region.isCropped || end) return 0;
  const prominent = PRIORS.prominent * clamp((prominence - PROMINENT) / 3.5, 0, 1);
  // It is also grey, and nothing around is like it.
  const glaring = dye < DYED / 2 ? stark * clamp(1 - 2 * similarFar, 0, 1) : 0;
  // A speck on a picture that is predicted so well casts the doubt on its motion by itself.
  if ((doubt >= SURE_MOTION && prominence < BEYOND_DOUBT) || attachment > 0) return base + prominent / 2;
  const mote = clamp(2 - pixels.length / MOTE_PIXELS, 0, 1);
  return Math.max(Math.max(base, PRIORS.mote * mote) + prominent, PRIORS.glaring * glaring);
}

/** The log-odds to add for each of some regions, which are those of a picture and of its references. */
export function priorsAmong(regions: Region[]): (region: Region, traits: Traits) => number {
  const sure = regions.filter(({ peak, scratch }) => peak > SURE_PEAK && scratch <= 0);
  const dyed =
    sure.length < FEWEST_SURE ? undefined : sure.filter(({ dye }) => dye > DYED).length / sure.length;
  const translucent =
    (1 + sure.filter(({ colour }) => Math.abs(colour[0]) < MID_TONE).length) / (1 + sure.length);
  return (region, traits) =>
    priorOfShape(region, traits) +
    priorOfColour(region, dyed) +
    priorOfTone(traits, translucent) +
    priorOfLingering(traits) +
    priorOfLoss(traits) +
    priorOfThickness(region, traits);
}
