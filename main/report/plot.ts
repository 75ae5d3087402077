import type { ExportRecord } from '../../common/record';
import { html, type Html } from './html';

const [WIDTH, HEIGHT, LEFT, BOTTOM, TOP] = [900, 190, 64, 26, 10];
const MOST_BARS = 400;

/** The least of 1, 2 and 5 times a power of ten that reaches `value`. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((digit) => digit * power >= value) ?? 10);
}

/** Changed pixels over time. A bar of several frames shows the most of any, so that no spike is averaged away. */
export function changesPlot({ changedPixels, range }: ExportRecord): Html {
  const count = changedPixels.length;
  const framesABar = Math.ceil(count / MOST_BARS);
  const bars = Array.from({ length: Math.ceil(count / framesABar) }, (_, i) =>
    Math.max(...changedPixels.slice(i * framesABar, (i + 1) * framesABar)),
  );
  const top = roundUp(Math.max(10, ...bars));
  const x = (frame: number): string => (LEFT + ((WIDTH - LEFT) * Math.min(count, frame)) / count).toFixed(1);
  const y = (pixels: number): string => (TOP + (HEIGHT - TOP - BOTTOM) * (1 - pixels / top)).toFixed(1);
  const outline = bars.map((pixels, i) => `V${y(pixels)}H${x((i + 1) * framesABar)}`).join('');
  const step = roundUp(Math.max(1, count / 8));
  const ticks = Array.from({ length: Math.ceil(count / step - 0.3) }, (_, i) => i * step);
  return html`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="Changed pixels in each frame">
    ${[0, top / 2, top].map(
      (pixels) =>
        html`<path class="rule" d="M${LEFT} ${y(pixels)}H${WIDTH}" />
          <text x="${LEFT - 8}" y="${y(pixels)}" dy="4" text-anchor="end"
            >${pixels.toLocaleString('en')}</text
          >`,
    )}
    <path class="bars" d="M${LEFT} ${y(0)}${outline}V${y(0)}Z" />
    ${ticks.map((frame) => html`<text x="${x(frame)}" y="${HEIGHT - 6}">${frame === 0 && 'frame '}${range.from + frame}</text>`)}
  </svg>`;
}
