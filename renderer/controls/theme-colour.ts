const colours = new Map<string, string>();

/** The value of one of the theme's variables, for drawing on a canvas. */
export function themeColour(name: string): string {
  const colour =
    colours.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  colours.set(name, colour);
  return colour;
}
