import { expect, type Page } from '@playwright/test';
import type { App } from './launch';

export type Point = [x: number, y: number];
type LayerName = 'original' | 'repair' | 'difference';

/** Works the editor as a user does, and reads back what it shows. Points are in the picture's pixels. */
export class Editor {
  constructor(public app: App) {}

  get page(): Page {
    return this.app.page;
  }

  layer(name: LayerName = 'repair') {
    return this.page.getByRole('img', { name: `The ${name}` }).first();
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  get masks() {
    return this.page.getByRole('listbox', { name: 'Masks' }).getByRole('option');
  }

  get jobs() {
    return this.page.getByRole('list', { name: 'Jobs' }).getByRole('listitem');
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async type(field: string, value: number | string) {
    await this.page.getByRole('textbox', { name: field, exact: true }).fill(String(value));
    await this.press('Enter');
  }

  tab(name: string) {
    return this.page.getByRole('tab', { name }).click();
  }

  /** Waits until the playhead's frame and its repair are both on screen. */
  settled() {
    return this.page.locator('.viewer[aria-busy=false]').waitFor();
  }

  async open(path: string) {
    await this.app.choose(path, () => this.app.menu('clips.add'));
    await expect(this.page.getByRole('heading', { level: 1 })).toContainText(path.split(/[\\/]/).at(-1)!);
    await this.settled();
  }

  async goTo(frame: number) {
    await this.type('Frame', frame);
    await this.settled();
  }

  async frame() {
    return Number(await this.page.locator('.layer').first().getAttribute('data-frame'));
  }

  /** Holds for a picture that is shown at its full resolution. */
  onScreen(points: Point[]): Promise<Point[]> {
    return this.page
      .locator('.layer')
      .first()
      .evaluate((canvas: HTMLCanvasElement, points) => {
        const { left, top, width, height } = canvas.getBoundingClientRect();
        return points.map(([x, y]): Point => [
          left + (x * width) / canvas.width,
          top + (y * height) / canvas.height,
        ]);
      }, points);
  }

  /** Presses at the first point and moves through the rest, without letting go. */
  async hold(...points: Point[]) {
    const [first, ...rest] = await this.onScreen(points);
    await this.page.mouse.move(...first);
    await this.page.mouse.down();
    for (const point of rest) await this.page.mouse.move(...point, { steps: 2 });
  }

  /** With one point, a click. */
  async drag(...points: Point[]) {
    await this.hold(...points);
    await this.page.mouse.up();
    await this.settled();
  }

  /** The layer's pixels, as RGB. */
  async pixels(name: LayerName = 'repair') {
    await this.settled();
    const pixels = await this.layer(name).evaluate((canvas: HTMLCanvasElement) => {
      const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
      const rgb = new Uint8Array((data.length / 4) * 3);
      for (let at = 0; at < rgb.length; at++) rgb[at] = data[at + Math.floor(at / 3)];
      return rgb;
    });
    return Buffer.from(pixels);
  }

  /** Exports through the dialog, and waits for the job to end. */
  async export(path: string, format?: string) {
    await this.press('ControlOrMeta+e');
    if (format) await this.page.getByRole('combobox', { name: 'Format' }).selectOption(format);
    await this.app.choose(path, () => this.button('Export…').click());
    await expect(this.page.getByRole('list', { name: 'Jobs' })).toContainText(path, { timeout: 120_000 });
  }
}
