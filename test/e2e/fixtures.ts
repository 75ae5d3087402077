import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { test as base, expect } from '@playwright/test';
import { Editor, type Point } from '../support/editor/editor';
import { changedArea, errorIn, frameOf, writeClip, type Area } from '../support/editor/footage';
import { launch, type LaunchOptions } from '../support/editor/launch';
import { reasonToSkip, type Host } from '../support/editor/requirements';

export { expect };

export const SPECK = { x: 38, y: 28, width: 6, height: 6, frame: 5 };
export const LATE_SPECK = { x: 110, y: 70, width: 6, height: 6, frame: 17 };
export const LOGO = { x: 140, y: 12, width: 12, height: 8 };
export const SCRATCH = { x: 80, y: 0, width: 2, height: 108 };
export const FLAWS = [SPECK, LATE_SPECK, LOGO, SCRATCH];

export const centreOf = ({ x, y, width, height }: Area): Point => [x + width / 2, y + height / 2];
export const boxOf = ({ x, y, width, height }: Area): Area => ({ x, y, width, height });

/** The editor, with what the tests know of the clip that it has open. */
export class Studio extends Editor {
  readonly errors: string[] = [];
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'lacuna-e2e-')));
  readonly clip = writeClip(this.path('reel.mkv'), FLAWS);

  constructor(readonly host: Host) {
    super(undefined as never);
  }

  path(name: string) {
    return join(this.folder, name);
  }

  /** Quits the app, if it runs, and starts it again. */
  async start(options: Partial<LaunchOptions> = {}) {
    await this.app?.close();
    this.app = await launch(this.host, { folder: this.folder, ...options });
    this.page.setDefaultTimeout(60_000);
    this.page.on('pageerror', ({ message }) => this.errors.push(message));
    this.page.on('console', (line) => line.type() === 'error' && this.errors.push(line.text()));
    await this.page.getByRole('main').waitFor();
  }

  /** Puts away the offer to clean a new clip up, which would only take time here. */
  override async open(path: string) {
    await super.open(path);
    if (await this.button('Close this card').isVisible()) await this.button('Close this card').click();
  }

  /** Where the repair on screen differs from the clip. */
  async changed() {
    return changedArea(await this.pixels(), frameOf(await this.frame(), FLAWS));
  }

  /** Whether `area` on screen is near the picture behind the damage. White is about 150 levels from it. */
  async isClean(area: Area) {
    return errorIn(await this.pixels(), frameOf(await this.frame()), area) < 15;
  }

  /** Those of `frames` in which the repair changes anything. */
  async repairedAmong(frames: number[]) {
    const repaired: number[] = [];
    for (const frame of frames) {
      await this.goTo(frame);
      if (await this.changed()) repaired.push(frame);
    }
    return repaired;
  }

  /** Draws a rectangle over exactly the pixels of `area`. */
  async draw({ x, y, width, height }: Area) {
    await this.press('r');
    await this.drag([x + 0.5, y + 0.5], [x + width - 0.5, y + height - 0.5]);
  }

  /** The same, leaving nothing selected. */
  async cover(area: Area) {
    await this.draw(area);
    await this.press('Escape');
  }

  /** Fails if axe finds a serious problem in that part of the page. */
  async audit(part = 'html') {
    // Electron cannot open the blank page that axe otherwise works in.
    const { violations } = await new AxeBuilder({ page: this.page }).setLegacyMode().include(part).analyze();
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
  }

  /** The shot's scope is refused until the scan for cuts has ended. */
  async cutsFound() {
    await expect(async () => {
      await this.press('Home', 'PageDown');
      await expect(this.page.getByRole('slider', { name: 'Playhead' })).toHaveAttribute(
        'aria-valuenow',
        '12',
        { timeout: 500 },
      );
    }).toPass();
  }
}

/** The tests share one app. `studio` is on its start screen; `editor` has the clip open in a new project. */
export const test = base.extend<{ skipping: undefined; studio: Studio; editor: Studio }, { running: Studio }>(
  {
    // A skip in the shared fixture would count for one test, and the rest would seem to pass.
    skipping: [
      // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
      async ({}, use, info) => {
        const reason = reasonToSkip(info.project.name as Host);
        info.skip(Boolean(reason), reason);
        await use(undefined);
      },
      { auto: true },
    ],
    running: [
      // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
      async ({}, use, { project }) => {
        const studio = new Studio(project.name as Host);
        await studio.start();
        await use(studio);
        await studio.app.close();
        rmSync(studio.folder, { recursive: true, force: true });
      },
      { scope: 'worker' },
    ],
    async studio({ running }, use, info) {
      await use(running);
      expect(running.errors.splice(0)).toEqual([]);
      // After a failure, the next test gets a new app.
      if (info.status !== 'passed')
        return void (await running.page.screenshot({ path: info.outputPath('failure.png') }));
      if (await running.button(/^Undo/).isVisible()) await running.app.menu('project.close');
      const start = running.page.getByRole('heading', { name: 'Lacuna', exact: true });
      await start.or(running.button('Stop and close')).waitFor();
      if (!(await start.isVisible())) await running.button('Stop and close').click();
      await start.waitFor();
      // Or the next test's clip would lead back to this one's project.
      await expect(() => rmSync(running.path('home/projects'), { recursive: true, force: true })).toPass();
      await running.page.reload();
      await running.page.getByRole('main').waitFor();
    },
    async editor({ studio }, use) {
      await studio.open(studio.clip);
      await use(studio);
    },
  },
);
