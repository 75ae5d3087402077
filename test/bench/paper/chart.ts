export interface Curve {
  name: string;
  /** Sampling rates in per cent, with their values. */
  points: [number, number][];
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [420, 300, 56, 404, 44, 252];
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#777777'];

/** Round values that span the data. */
function ticksOf(values: number[]) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const rough = (high - low || 1) / 6;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough)!;
  const first = Math.floor(low / step);
  const count = Math.max(2, Math.ceil(high / step) - first + 1);
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(6)));
}

const scaleOf = (ticks: number[], from: number, to: number) => (value: number) =>
  (from + ((to - from) * (value - ticks[0])) / (ticks.at(-1)! - ticks[0])).toFixed(1);

/** A line chart of one figure against the sampling rate, as SVG. */
export function chartOf(label: string, curves: Curve[]) {
  const [xs, ys] = [0, 1].map((axis) =>
    ticksOf(curves.flatMap(({ points }) => points.map((point) => point[axis]))),
  );
  const [x, y] = [scaleOf(xs, LEFT, RIGHT), scaleOf(ys, BOTTOM, TOP)];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="12">`,
    `<title>${label} against the sampling rate</title><rect width="100%" height="100%" fill="#fff"/>`,
    ...ys.map(
      (tick) =>
        `<path d="M${LEFT} ${y(tick)}H${RIGHT}" stroke="#ddd"/><text x="${LEFT - 8}" y="${y(tick)}" dy="4" text-anchor="end">${tick}</text>`,
    ),
    ...xs.map((tick) => `<text x="${x(tick)}" y="${BOTTOM + 18}" text-anchor="middle">${tick}</text>`),
    `<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 10}" text-anchor="middle">Pixels observed (%)</text>`,
    `<text transform="translate(14 ${(TOP + BOTTOM) / 2}) rotate(-90)" text-anchor="middle">${label}</text>`,
    ...curves.flatMap(({ name, points }, index) => [
      `<g fill="${COLOURS[index]}"><text x="${LEFT + 88 * index}" y="24">● ${name}</text>`,
      `<polyline points="${points.map(([rate, value]) => `${x(rate)},${y(value)}`).join(' ')}" fill="none" stroke="${COLOURS[index]}" stroke-width="2"/>`,
      `${points.map(([rate, value]) => `<circle cx="${x(rate)}" cy="${y(value)}" r="3"/>`).join('')}</g>`,
    ]),
    '</svg>\n',
  ].join('\n');
}
