const DEVICE = /^(con|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\.|$)/i;

/** Why Windows refuses a file's name, as the end of a sentence. Nothing if it takes it. */
export function windowsNameFault(name: string): string | undefined {
  const character = /[<>:"/\\|?*]/.exec(name)?.[0];
  if (character) return `Windows allows no ${character} in a name`;
  if ([...name].some((letter) => letter < ' ')) return 'Windows allows no control character in a name';
  if (/[. ]$/.test(name)) return 'Windows allows no dot or space at the end of a name';
  const device = DEVICE.exec(name)?.[1];
  return device && `Windows keeps the name ${device.toUpperCase()} for a device`;
}
