/** The kinds of picture that an image sequence may be made of, by ffmpeg's names for their codecs. */
const EXTENSIONS = { png: /\.png$/i, tiff: /\.tiff?$/i, dpx: /\.dpx$/i, mjpeg: /\.jpe?g$/i, exr: /\.exr$/i };
export type StillKind = keyof typeof EXTENSIONS;

const KINDS = Object.keys(EXTENSIONS) as StillKind[];

export const stillKindOf = (name: string): StillKind | undefined =>
  KINDS.find((kind) => EXTENSIONS[kind].test(name));

export const isStill = (name: string): boolean => stillKindOf(name) !== undefined;

/** The frames among a folder's names. A hidden file, or a stray preview of another kind, is not one. */
export function commonestStills(names: string[]): string[] {
  const shown = names.filter((name) => !name.startsWith('.'));
  const groups = KINDS.map((kind) => shown.filter((name) => EXTENSIONS[kind].test(name)));
  return groups.reduce((most, group) => (group.length > most.length ? group : most));
}
