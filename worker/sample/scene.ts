import type { Box } from '../../common/geometry';
import { paintBalloon } from './balloon';
import { FOOTHILLS, MOUNTAINS, paintRange, paintSky } from './landscape';
import { hex, Layer, mix } from './layer';
import { noise, ramp } from './noise';
import { paintIsland, paintShore } from './woods';

/** What the camera sees, in the scene's units. */
export const VIEW: Box = { x: 0, y: 0, width: 640, height: 360 };
const HORIZON = 226;
/** How far the nearest layer travels to each side. */
const TRAVEL = 70;
const [SHALLOWS, DEEPS] = [0x6f93a8, 0x0c3548].map(hex);

const band = (y: number, bottom: number): Box => ({
  x: -TRAVEL - 10,
  y,
  width: VIEW.width + 2 * TRAVEL + 20,
  height: bottom - y,
});

/** A layer, and where it is now. */
type Placed = [layer: Layer, dx: number, dy: number];

/** A mountain lake, filmed from a camera that tracks to and fro along the shore. */
export class Scene {
  private readonly sky: Layer;
  private readonly mountains: Layer;
  private readonly foothills: Layer;
  private readonly island: Layer;
  private readonly shore: Layer;
  private readonly balloon: Layer;
  private readonly farBalloon: Layer;
  private readonly water: Layer;
  private readonly distance: Layer;
  private readonly picture: Layer;

  constructor(private readonly scale: number) {
    this.sky = paintSky(band(-8, HORIZON + 8), scale);
    this.mountains = paintRange(MOUNTAINS, band(20, HORIZON + 3), scale);
    this.foothills = paintRange(FOOTHILLS, band(130, HORIZON + 3), scale);
    this.island = paintIsland({ x: 50, y: 184, width: 170, height: 72 }, scale);
    this.shore = paintShore(band(24, VIEW.height + 8), scale);
    this.balloon = paintBalloon(31, scale);
    this.farBalloon = paintBalloon(11, scale);
    this.water = new Layer(band(HORIZON - 1, VIEW.height + 2), scale).shade((_, y) => [
      mix(SHALLOWS, DEEPS, ramp(HORIZON - 30, HORIZON + 70, y)),
      0.24 + 0.36 * ramp(HORIZON, VIEW.height, y),
    ]);
    this.distance = new Layer({ x: -8, y: 0, width: VIEW.width + 16, height: HORIZON }, scale);
    this.picture = new Layer(VIEW, scale);
  }

  /** The picture at a time in seconds. It is lent until the next call. */
  render(time: number): Layer {
    const { distance, picture } = this;
    const track = TRAVEL * Math.sin(0.55 * (time - 1.25));
    const bob = 1.6 * noise(time * 0.9, 0.5);
    const far: Placed[] = [
      [this.sky, 0.14 * track, 0],
      [this.mountains, 0.22 * track, 0],
      [this.farBalloon, 452 + 0.27 * track, 84 - 9 * Math.sin(time / 5)],
      [this.foothills, 0.33 * track, 0],
      [this.balloon, 150 + 0.4 * track + 40 * Math.sin(time / 4), 82 - 24 * Math.sin(time / 4)],
    ];
    for (const placed of far) distance.place(...placed);

    for (let row = 0; row < distance.height; row++) {
      const start = 4 * (row * distance.width - distance.box.x * this.scale);
      picture.pixels.set(distance.pixels.subarray(start, start + 4 * picture.width), 4 * row * picture.width);
    }
    this.reflect(distance, 0, time);
    this.reflect(this.island, 0.52 * track, time);
    picture.place(this.water, 0, 0);
    picture.place(this.island, 0.52 * track, 0);
    picture.place(this.shore, track, bob);
    return picture;
  }

  /** Mirrors a layer in the water below it, with ripples that widen towards the camera. */
  private reflect(layer: Layer, dx: number, time: number): void {
    const { picture, scale } = this;
    const waterline = (layer.box.y + layer.box.height) * scale - 1;
    for (let row = waterline; row < picture.height; row++) {
      const nearness = (row / scale - HORIZON + 14) / 100;
      const wave = 26 * Math.log(nearness);
      const sway = (0.5 + 2.6 * nearness) * noise(wave, time * 1.3);
      const lift = 2.4 * nearness * (1 + noise(wave * 0.7 + 40, time * 1.1));
      const line = layer.height - 1.01 - 1.25 * (row - waterline) - lift * scale;
      picture.placeRow(row, layer, (layer.box.x + dx + sway) * scale, line, 1);
    }
  }
}
