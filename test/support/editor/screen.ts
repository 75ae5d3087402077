import type { Editor, Point } from './editor';
import { ffmpeg } from './footage';

export const decoded = (png: Buffer) =>
  ffmpeg('-f png_pipe -i - -pix_fmt rgb24 -f rawvideo -'.split(' '), png);

/** The colours that the screen itself shows at points of the picture, after all scaling and layering. */
export async function coloursOnScreen(editor: Editor, points: Point[], shift = 0) {
  const png = await editor.page.screenshot();
  const density = await editor.page.evaluate(() => devicePixelRatio);
  const rgb = decoded(png);
  const width = png.readUInt32BE(16);
  return (await editor.onScreen(points)).map(([x, y]) => {
    const at = 3 * (Math.floor(y * density) * width + Math.floor((x + shift) * density));
    return [...rgb.subarray(at, at + 3)];
  });
}

/** Whether several pixels on the screen, within the first element that matches, have about this colour. */
export async function showsColour(editor: Editor, colour: number[], selector = '.viewer') {
  const clip = (await editor.page.locator(selector).first().boundingBox())!;
  const rgb = decoded(await editor.page.screenshot({ clip }));
  let count = 0;
  for (let at = 0; at < rgb.length; at += 3)
    if (colour.every((value, i) => Math.abs(rgb[at + i] - value) < 8)) count++;
  return count > 8;
}
