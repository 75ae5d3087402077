import { copyFileSync, readdirSync } from 'node:fs';
import { errorIn } from '../support/editor/footage';
import { boxOf, expect, LOGO, SCRATCH, SPECK, test } from './fixtures';

test('no work is lost or done unseen: closing asks, a clip finds its project, and jobs come back', async ({
  editor,
}) => {
  const { app, page } = editor;
  const electron = app.electron!;

  await test.step('an export with nothing to repair says so, and can be played', async () => {
    await editor.button('Export').click();
    await expect(page.getByRole('note')).toContainText('will repair nothing');
    await app.choose(editor.path('copy.mp4'), () => editor.button('Export…').dblclick());
    await expect(editor.jobs).toHaveText([/Exported with no repairs/]);
    const revealed = await electron.evaluateHandle(({ shell }) => {
      const calls: string[] = [];
      shell.openPath = async (path) => (calls.push(`play ${path}`), '');
      shell.showItemInFolder = (path) => void calls.push(`show ${path}`);
      return calls;
    });
    await editor.button('Play').click();
    await editor.button('Show in folder').click();
    await expect
      .poll(() => revealed.jsonValue())
      .toEqual(['play', 'show'].map((how) => `${how} ${editor.path('copy.mp4')}`));
    await editor.button('Clear finished').click();
  });

  await test.step('Delete spares a mask in another frame, and the notice covers no picture', async () => {
    await editor.goTo(SPECK.frame);
    await editor.draw(SPECK);
    await editor.press('ArrowRight', 'Delete');
    const [notice, viewer] = await Promise.all(
      [page.getByRole('status'), page.locator('.viewer')].map((part) => part.boundingBox()),
    );
    expect(notice!.y).toBeGreaterThan(viewer!.y + viewer!.height);
    await editor.button(`Go to frame ${SPECK.frame}`).click();
    expect(await editor.changed()).toEqual(boxOf(SPECK));
  });

  await test.step('closing the window or the project asks while the queue works', async () => {
    await editor.press('Escape', 'Shift+C');
    await editor.cover(SCRATCH);
    await editor.press('q');
    await editor.button('Pause').click();
    await editor.button('Restore').dblclick();
    await expect(editor.jobs).toHaveCount(1);
    await editor.tab('Settings');
    await page.getByText('Advanced').click();
    // A job that will not end by itself.
    await editor.type('Iterations', 10_000);
    await editor.type('Tolerance', 0);
    await page.getByRole('combobox', { name: 'Method' }).selectOption('paper');
    await editor.tab('Queue');
    await editor.button('Resume').click();
    await expect(editor.jobs).toHaveText([/Starting|Restoring/]);
    const asked = await electron.evaluate(
      ({ dialog, BrowserWindow }) =>
        new Promise((resolve) => {
          dialog.showMessageBox = (async (_, { detail }) => (resolve(detail), { response: 0 })) as never;
          BrowserWindow.getAllWindows()
            .find((window) => window.isVisible())!
            .close();
        }),
    );
    expect(asked).toMatch(/A job is not finished/);
    await app.menu('project.close');
    await editor.audit('[role=dialog]');
    await editor.button('Keep working').click();
    await editor.button('Pause').click();
    await editor.tab('Settings');
    await page.getByText('Advanced').click();
    await page.getByRole('textbox', { name: 'Iterations' }).clear();
    await page.getByRole('combobox', { name: 'Method' }).selectOption('auto');
  });

  await test.step('a removed clip comes back with its job, and its file leads back to it', async () => {
    await editor.tab('Clips');
    await editor.button('More for reel.mkv').click();
    await page.getByRole('menuitem', { name: 'Remove from the project' }).click();
    await editor.button('Undo remove clip').click();
    await expect(page.getByRole('list', { name: 'Clips' })).toContainText('Paused');
    await expect(page.locator('.clip canvas')).toBeVisible();
    await app.menu('project.close');
    await app.choose(editor.clip, () => editor.button(/Open a video/).click());
    await editor.tab('Masks');
    await expect(editor.masks).toHaveCount(2);
  });

  await test.step('only what is on the whole clip goes to another', async () => {
    copyFileSync(editor.clip, editor.path('other.mkv'));
    await editor.open(editor.path('other.mkv'));
    await editor.tab('Clips');
    await editor.button(/^reel\.mkv/).click();
    await app.menu('clips.applyTo');
    await editor.button('Apply').click();
    await expect(editor.button(/^other\.mkv/)).toContainText('1 mask');
    await editor.button(/^other\.mkv/).click();
    await editor.goTo(SPECK.frame);
    expect(await editor.changed()).toEqual(SCRATCH);
  });
});

test('the sample opens once, on a wipe, and a clip opened after it gets a project of its own', async ({
  studio,
}) => {
  const { page } = studio;
  await studio.button(/Try the sample/).dblclick();
  await expect(page.getByRole('region', { name: 'First steps' })).toContainText('Drag the divider');
  await expect(studio.masks.first()).toBeVisible();
  expect(errorIn(await studio.pixels('original'), await studio.pixels('repair'))).toBeGreaterThan(0.05);

  await studio.open(studio.clip);
  const projects = readdirSync(studio.path('home/projects')).filter((name) => name.endsWith('.lacuna'));
  expect(projects.sort()).toEqual(['Sample.lacuna', 'reel.lacuna']);
});

test('what was just drawn is selected, and a mask over something that stays offers the shot', async ({
  editor,
}) => {
  await editor.cutsFound();
  await editor.goTo(SPECK.frame);
  await editor.draw({ x: LOGO.x - 4, y: LOGO.y - 4, width: LOGO.width + 8, height: LOGO.height + 8 });
  await editor.button('Cover the whole shot').click();
  await expect(editor.masks).toHaveText([/0–11/]);
  expect(await editor.isClean(LOGO)).toBe(true);

  await editor.page.getByRole('radio', { name: 'Clip', exact: true }).click();
  await editor.drag([LOGO.x - 4, LOGO.y - 4], [LOGO.x, LOGO.y]);
  await editor.drag(
    [LOGO.x + LOGO.width + 4, LOGO.y + LOGO.height + 4],
    [LOGO.x + LOGO.width, LOGO.y + LOGO.height],
  );
  await editor.goTo(20);
  expect(await editor.changed()).toEqual(LOGO);
});

test('news of the clip does not take the button from under a click on Export', async ({ editor }) => {
  await editor.press('ArrowRight', 'ControlOrMeta+e');
  const button = editor.button('Export…');
  await expect(button).toBeEnabled();
  const changes = await button.evaluateHandle((button) => {
    const seen: unknown[] = [];
    new MutationObserver((records) => seen.push(...records)).observe(button, {
      attributeFilter: ['disabled'],
    });
    return seen;
  });
  // The new playhead is stored meanwhile.
  await editor.page.waitForTimeout(3000);
  expect(await changes.evaluate((seen) => seen.length)).toBe(0);
  await editor.press('Escape');
});
