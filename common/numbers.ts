export const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value));

/** The next of the ascending `steps` above or below `value`, or the last one that way. */
export function stepFrom(value: number, steps: readonly number[], direction: 1 | -1): number {
  const ordered = direction > 0 ? steps : [...steps].reverse();
  return ordered.find((step) => (step - value) * direction > 1e-6) ?? ordered[ordered.length - 1];
}
