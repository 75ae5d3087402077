import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from '@playwright/test';
import { Mask } from '../../../common/masks/mask';
import { Editor } from '../../support/editor/editor';
import { ffmpeg } from '../../support/editor/footage';
import { launch } from '../../support/editor/launch';
import { reasonToSkip } from '../../support/editor/requirements';
import { summary, timeOf } from './stopwatch';

const FRAMES = 1000;
const MASKS = 20_000;
const SEEKS = [712, 137, 925, 449, 203];
/** A restorer's pause between two actions. */
const PAUSE_MS = 400;

/** Grainy 1080p H.264 at 12 Mbit/s, with a key frame every two seconds. */
function writeReel(folder: string) {
  const [part, reel] = [join(folder, 'part.mp4'), join(folder, 'reel.mp4')];
  const source =
    '-f lavfi -i testsrc2=s=1920x1080:r=25,noise=c0s=8:c0f=t -frames:v 50 -c:v libx264 -preset veryfast -b:v 12M';
  ffmpeg([...source.split(' '), part]);
  ffmpeg(['-stream_loop', String(FRAMES / 50 - 1), '-i', part, '-c', 'copy', reel]);
  return reel;
}

/** The least that a cold seek can take. */
function timeDecoding(reel: string, frame: number) {
  const start = performance.now();
  ffmpeg(['-ss', String(frame / 25), '-i', reel, ...'-frames:v 1 -f null -'.split(' ')]);
  return performance.now() - start;
}

/** The first answer to a call made behind the editor's back. */
const callHost = (editor: Editor, name: string, input: unknown) =>
  editor.page.evaluate(
    ([name, json]) =>
      new Promise<never>((resolve) => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = ({ data }) => resolve(data.value);
        postMessage('lacuna:connect', '/', [port2]);
        port1.postMessage({ kind: 'call', id: 1, name, input: JSON.parse(json) });
      }),
    [name, JSON.stringify(input)],
  );

async function measureScrubbing(editor: Editor) {
  const { page } = editor;
  const shows = (frame: number) => [`.layer[data-frame="${frame}"][width="1920"]`];
  const [seeks, sharpened, steps] = [[], [], []] as number[][];
  for (let frame of SEEKS) {
    await page.getByRole('textbox', { name: 'Frame', exact: true }).fill(String(frame));
    const seek = async () =>
      seeks.push(
        await timeOf(page, 'keydown', [`.layer[data-frame="${frame}"]`], () => editor.press('Enter')),
      );
    sharpened.push(await timeOf(page, 'keydown', shows(frame), seek));
    for (const step of [1, 1, 1, -1, -1, -1, -1]) {
      await page.waitForTimeout(PAUSE_MS);
      steps.push(
        await timeOf(page, 'keydown', shows((frame += step)), () => editor.press(step > 0 ? '.' : ',')),
      );
    }
  }
  return { seek: summary(400, seeks), sharp: summary(400, sharpened), step: summary(33, steps) };
}

async function measurePainting(editor: Editor) {
  const { page } = editor;
  const [moves, specks] = [[], []] as number[][];
  await page.mouse.move(300, 500);
  await page.mouse.down();
  for (let i = 1; i <= 100; i++)
    moves.push(
      await timeOf(page, 'pointermove', [], () => page.mouse.move(300 + 10 * i, 500 + 150 * Math.sin(i / 8))),
    );
  await editor.press('Escape');
  await page.mouse.up();

  for (const [i, frame] of SEEKS.entries()) {
    await editor.goTo(frame + 20);
    await page.waitForTimeout(2 * PAUSE_MS);
    await page.mouse.move(300 + 150 * i, 300 + 50 * i);
    await page.mouse.down();
    specks.push(
      await timeOf(page, 'pointerup', ['.mask-row', '.viewer[aria-busy=false]'], () => page.mouse.up()),
    );
  }
  return { stroke: summary(16.7, moves), speck: summary(500, specks) };
}

test('the editor on a 1080p clip', async () => {
  test.skip(Boolean(reasonToSkip('desktop')), reasonToSkip('desktop'));
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));
  const options = { folder, size: { width: 1920, height: 1080 } };
  const reel = writeReel(folder);
  const decoding = SEEKS.map((frame) => timeDecoding(reel, frame));
  const editor = new Editor(await launch('desktop', { ...options, files: [reel] }));
  try {
    // The search for cuts runs once, when a clip is added, and is not what is being timed.
    let clip;
    while (!clip?.cuts) {
      await editor.page.waitForTimeout(3000);
      clip = (await callHost(editor, 'app.watch', {})).project?.clips[0];
    }
    await editor.page.reload();
    await editor.settled();
    const bare = await measureScrubbing(editor);
    const painting = await measurePainting(editor);

    const put = Array.from({ length: MASKS }, (_, i) =>
      Mask.parse({
        id: `speck-${i}`,
        order: i,
        role: 'damage',
        shape: { kind: 'stroke', dabs: [0, 4].map((dx) => [((i * 7919) % 1900) + dx, (i * 6271) % 1080, 5]) },
        frames: { from: i % FRAMES, to: (i % FRAMES) + 1 },
      }),
    );
    await callHost(editor, 'masks.edit', { clipId: clip.id, label: 'Specks', change: { put } });
    await editor.app.close();
    editor.app = await launch('desktop', options);
    const recent = editor.page.getByRole('listitem').getByRole('button').first();
    await recent.waitFor();
    const opening = await timeOf(editor.page, 'click', ['.layer', '.mask-row'], () => recent.click());
    await editor.settled();
    const masked = await measureScrubbing(editor);

    console.table({
      'step to a nearby frame': bare.step,
      'cold seek, by ffmpeg alone': summary(400, decoding),
      'cold seek, at half resolution': bare.seek,
      'cold seek, at full resolution': bare.sharp,
      'stroke drawn': painting.stroke,
      'speck previewed': painting.speck,
      '20,000 masks: open': summary(2000, [opening]),
      '20,000 masks: step': masked.step,
      '20,000 masks: seek, at half resolution': masked.seek,
      '20,000 masks: seek, at full resolution': masked.sharp,
    });
  } finally {
    await editor.app.close();
    rmSync(folder, { recursive: true, force: true });
  }
});
