import type { Editor, Point } from './editor';
import { ffmpeg } from './footage';

/** The colours that the screen itself shows at points of the picture, after all scaling and layering. */
export async function coloursOnScreen(editor: Editor, points: Point[], shift = 0) {
  const png = await editor.page.screenshot();
  const density = await editor.page.evaluate(() => devicePixelRatio);
  const rgb = ffmpeg('-f png_pipe -i - -pix_fmt rgb24 -f rawvideo -'.split(' '), png);
  const width = png.readUInt32BE(16);
  return (await editor.onScreen(points)).map(([x, y]) => {
    const at = 3 * (Math.floor(y * density) * width + Math.floor((x + shift) * density));
    return [...rgb.subarray(at, at + 3)];
  });
}
