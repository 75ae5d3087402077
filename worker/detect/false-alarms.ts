import { clamp } from '../../common/numbers';
import { chanceOfFlight, FEWEST_PIXELS } from './flight';
import { PROMINENT } from './prominence';
import WEIGHTS from './region-weights.json';
import type { Region } from './regions';
import { traitsOf, type Surroundings, type Traits } from './traits';

/** The most evidence that is left to a region which a test shows to be picture. */
const SPARED = -3;
/** Dirt looks as if it flies less often than this. */
const UNLIKELY = 0.005;
/** So many streaks, in two pictures running, are rain. */
const SHOWER = 6;
/** Dirt is grey, unless more than this share of it has so much dye. It takes a few sure regions to tell. */
const [GREY_DIRT, DYED, SURE_PEAK, FEWEST_SURE] = [0.12, 0.2, 3, 8];

/** Log-odds, set by hand, for what the fitted scenes have too little of. */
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
};
/** A mote has up to so many pixels, where motion has less doubt than this. A line is thinner than this. */
const [MOTE_PIXELS, SURE_MOTION, LINE_RADIUS] = [45, 0.2, 0.45];
const BEYOND_DOUBT = 6 * PROMINENT;

/** Whether a picture's regions are many, and most of them bright streaks that fall. */
function isShower(regions: Region[] = []): boolean {
  const clear = regions.filter(({ peak, pixels }) => peak > 0 && pixels.length >= FEWEST_PIXELS);
  return clear.filter(isFalling).length >= Math.max(SHOWER, 0.75 * clear.length);
}

const isFalling = ({ box, colour }: Region): boolean => colour[0] > 0 && box.height >= 1.2 * box.width;

/** The share of the sure regions that add colour, if there are enough to tell. */
function dyedShare(pictures: Region[][]): number | undefined {
  const sure = pictures.flat().filter(({ peak, scratch }) => peak > SURE_PEAK && scratch <= 0);
  return sure.length < FEWEST_SURE ? undefined : sure.filter(({ dye }) => dye > DYED).length / sure.length;
}

/** Among grey dirt, what adds colour is a hand or a ball. Among marks in one colour layer, what has none is doubtful. */
function priorOfColour({ dye, tint, spike }: Region, dyed?: number): number {
  if (dyed === undefined) return 0;
  if (dyed < GREY_DIRT) return PRIORS.dye * Math.max(0, dye - DYED / 4);
  return PRIORS.grey * clamp(2 * dyed, 0, 1) * clamp(2 - (1.5 * tint) / (spike + 0.05), 0.3, 1);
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

const NAMES = Object.keys(WEIGHTS.traits) as (keyof Traits)[];

/** A perceptron with one hidden layer, which `npm run fit -- --regions` fits. */
function classify(traits: Traits): number {
  return WEIGHTS.outputs.reduce((sum, output, unit) => {
    let input = WEIGHTS.biases[unit];
    for (const name of NAMES) input += WEIGHTS.traits[name][unit] * traits[name];
    return sum + output * Math.tanh(input);
  }, WEIGHTS.bias);
}

function priorOf(region: Region, { video, similarFar, soiling, end, size, novelty }: Traits): number {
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

/** The log-odds that each region is damage. */
export function evidenceOf(regions: Region[], surroundings: Surroundings): number[] {
  const { before, after } = surroundings;
  const isRaining = isShower(regions) && (isShower(before[0]) || isShower(after[0]));
  const dyed = dyedShare([regions, ...before, ...after]);
  return traitsOf(regions, surroundings).map((traits, i) => {
    const region = regions[i];
    const evidence =
      classify(traits) +
      priorOf(region, traits) +
      priorOfColour(region, dyed) +
      priorOfLingering(traits) +
      priorOfLoss(traits);
    const isPicture = (): boolean =>
      (isRaining && region.colour[0] > 0) || chanceOfFlight(region, surroundings) < UNLIKELY;
    return evidence > SPARED && isPicture() ? SPARED : evidence;
  });
}
