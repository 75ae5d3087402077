export const GAINS = [1, 2, 4, 8];
export const CHANNELS = { all: 'All channels', red: 'Red', green: 'Green', blue: 'Blue', luma: 'Luma' };
export const FIELDS = { both: 'Both fields', top: 'Top field', bottom: 'Bottom field' };

/** Ways to look closer. They change the screen alone. */
export interface Inspection {
  gain: number;
  channel: keyof typeof CHANNELS;
  field: keyof typeof FIELDS;
}

export const PLAIN: Inspection = { gain: 1, channel: 'all', field: 'both' };

const WEIGHTS = { red: [1, 0, 0], green: [0, 1, 0], blue: [0, 0, 1], luma: [0.2126, 0.7152, 0.0722] };

/** What differs from the plain picture, in a few words; empty if nothing does. */
export const describeInspection = ({ gain, channel, field }: Inspection): string =>
  [gain !== 1 && `Gain ×${gain}`, channel !== 'all' && CHANNELS[channel], field !== 'both' && FIELDS[field]]
    .filter(Boolean)
    .join(' · ');

/** Changes `rgba` in place. A single channel is shown as grey, and a single field with each line doubled. */
export function inspect(rgba: Uint8ClampedArray, width: number, { gain, channel, field }: Inspection): void {
  const row = 4 * width;
  for (let top = 0; field !== 'both' && top + row < rgba.length; top += 2 * row) {
    const [from, to] = field === 'top' ? [top, top + row] : [top + row, top];
    rgba.copyWithin(to, from, from + row);
  }
  if (channel === 'all') {
    for (let at = 0; gain !== 1 && at < rgba.length; at++) rgba[at] *= gain;
    return;
  }
  const [red, green, blue] = WEIGHTS[channel].map((weight) => weight * gain);
  for (let at = 0; at < rgba.length; at += 4)
    rgba[at] = rgba[at + 1] = rgba[at + 2] = red * rgba[at] + green * rgba[at + 1] + blue * rgba[at + 2];
}
