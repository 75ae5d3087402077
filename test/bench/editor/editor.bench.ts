import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from '@playwright/test';
import { Mask } from '../../../common/masks/mask';
import { findingIds } from '../../../main/projects/finding-pages';
import { ProjectFile } from '../../../main/projects/project-file';
import { Editor } from '../../support/editor/editor';
import { ffmpeg } from '../../support/editor/footage';
import { launch, type LaunchOptions } from '../../support/editor/launch';
import { reasonToSkip } from '../../support/editor/requirements';
import { summary, timeOf } from './stopwatch';

const FRAMES = 1000;
const MASKS = 20_000;
/** A ten-minute reel, with 67 specks in each frame. */
const LONG_REEL = 15_000;
const FINDINGS = 1_000_000;
const SEEKS = [712, 137, 925, 449, 203];
/** A restorer's pause between two actions. */
const PAUSE_MS = 400;

/** Grainy 1080p H.264 at 12 Mbit/s, with a key frame every two seconds. */
function writeReel(folder: string, frames: number) {
  const [part, reel] = [join(folder, 'part.mp4'), join(folder, `reel-${frames}.mp4`)];
  const source =
    '-f lavfi -i testsrc2=s=1920x1080:r=25,noise=c0s=8:c0f=t -frames:v 50 -c:v libx264 -preset veryfast -b:v 12M';
  ffmpeg([...source.split(' '), part]);
  ffmpeg(['-stream_loop', String(frames / 50 - 1), '-i', part, '-c', 'copy', reel]);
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
  return { seek: summary(100, seeks), sharp: summary(400, sharpened), step: summary(33, steps) };
}

/** The pictures shown in a second, while `act` goes on. */
async function picturesPerSecond({ page }: Editor, act: () => Promise<unknown>) {
  const times = await page.locator('.pane').evaluateHandle((pane) => {
    const times: number[] = [];
    let last: string | undefined;
    (function look() {
      const { frame } = pane.querySelector<HTMLElement>('.layer')!.dataset;
      if (last && frame !== last) times.push(performance.now());
      last = frame;
      requestAnimationFrame(look);
    })();
    return times;
  });
  await act();
  const shown = await times.jsonValue();
  return Number(((1000 * (shown.length - 1)) / (shown.at(-1)! - shown[0])).toFixed(1));
}

async function measureDragging(editor: Editor) {
  const { page } = editor;
  const { x, y, width } = (await page.getByRole('slider', { name: 'Playhead' }).boundingBox())!;
  await page.mouse.move(x + 0.05 * width, y + 30);
  await page.mouse.down();
  const rate = await picturesPerSecond(editor, () =>
    page.mouse.move(x + 0.95 * width, y + 30, { steps: 150 }),
  );
  await page.mouse.up();
  return rate;
}

/** The frames that eight seconds of playback pass in a second, with a speck on each and its repair in the cache. */
async function measurePlayback(editor: Editor) {
  await editor.goTo(549);
  await editor.press('o');
  await editor.goTo(300);
  await editor.press('i', 'Shift+R', 'b');
  await editor.page.mouse.click(700, 400);
  await editor.button('Restore').click();
  await editor.jobs.getByText('Restored').waitFor({ timeout: 0 });
  await editor.press('x', 'Escape', 'Space');
  await editor.page.waitForTimeout(1000);
  const [first, start] = [await editor.frame(), performance.now()];
  await editor.page.waitForTimeout(8000);
  const rate = (1000 * ((await editor.frame()) - first)) / (performance.now() - start);
  await editor.press('k', 'ControlOrMeta+z');
  await editor.tab('Masks');
  return Number(rate.toFixed(1));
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
  return { stroke: summary(16.7, moves), speck: summary(150, specks) };
}

/** Starts the app, and opens the latest project until its picture and its masks show. */
async function measureOpening(editor: Editor, options: LaunchOptions) {
  editor.app = await launch('desktop', options);
  const recent = editor.page.getByRole('listitem').getByRole('button').first();
  await recent.waitFor();
  const opening = await timeOf(editor.page, 'click', ['.layer', '.mask-row'], () => recent.click());
  await editor.settled();
  return opening;
}

/** Fills a project with round specks of 3 to 13 pixels across, as a search would have stored them. */
function addFindings(path: string) {
  const project = ProjectFile.open(path);
  const [clip] = project.clips.all();
  const idAt = findingIds();
  project.write(() => {
    project.clips.update(clip.id, { cuts: [] });
    for (let first = 0; first < FINDINGS; first += 10_000) {
      const put = Array.from({ length: 10_000 }, (_, n): Mask => {
        const i = first + n;
        const [frame, x, y, radius] = [
          Math.floor((i * LONG_REEL) / FINDINGS),
          9 + ((i * 7919) % 1901),
          9 + ((i * 6271) % 1061),
          1 + (i % 6),
        ];
        const spans: number[] = [];
        for (let dy = -radius; dy <= radius; dy++) {
          const half = Math.floor(Math.sqrt(radius * radius + radius - dy * dy));
          spans.push(y + dy, x - half, 2 * half + 1);
        }
        return {
          ...{ id: idAt(frame), order: -1, role: 'damage', keyframes: [], grow: 0, hidden: false },
          shape: { kind: 'spans', spans },
          frames: { from: frame, to: frame + 1 },
          finding: { kind: 'dust', confidence: 0.5 + ((i * 37) % 499) / 1000, rejected: false },
        };
      });
      project.masks.apply(clip.id, { put, remove: [] });
    }
  });
  project.close();
}

test('the editor on a 1080p clip', async () => {
  test.skip(Boolean(reasonToSkip('desktop')), reasonToSkip('desktop'));
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));
  const options = { folder, size: { width: 1920, height: 1080 } };
  const reel = writeReel(folder, FRAMES);
  const decoding = SEEKS.map((frame) => timeDecoding(reel, frame));
  const editor = new Editor(await launch('desktop', { ...options, files: [reel] }));
  try {
    // The cuts and the proxy are made once, when a clip is added, and are not what is being timed.
    let clip;
    while (!clip?.cuts) {
      await editor.page.waitForTimeout(3000);
      clip = (await callHost(editor, 'app.watch', {})).project?.clips[0];
    }
    await callHost(editor, 'viewer.buildProxy', { clipId: clip.id });
    await editor.page.reload();
    await editor.settled();
    const bare = await measureScrubbing(editor);
    const dragging = await measureDragging(editor);
    const painting = await measurePainting(editor);
    const playing = await measurePlayback(editor);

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
    const opening = await measureOpening(editor, options);
    const masked = await measureScrubbing(editor);

    console.log(
      `A drag shows ${dragging} pictures a second. Playback of a restored 25 fps clip runs at ${playing}.`,
    );
    console.table({
      'step to a nearby frame': bare.step,
      'cold seek, by ffmpeg alone': summary(400, decoding),
      'cold seek, to a picture of the frame': bare.seek,
      'cold seek, at full resolution': bare.sharp,
      'stroke drawn': painting.stroke,
      'speck previewed': painting.speck,
      '20,000 masks: open': summary(2000, [opening]),
      '20,000 masks: step': masked.step,
      '20,000 masks: seek, to a picture': masked.seek,
      '20,000 masks: seek, at full resolution': masked.sharp,
    });
  } finally {
    await editor.app.close();
    rmSync(folder, { recursive: true, force: true });
  }
});

test('a million findings', async () => {
  test.skip(Boolean(reasonToSkip('desktop')), reasonToSkip('desktop'));
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));
  const options = { folder, size: { width: 1920, height: 1080 } };
  const editor = new Editor(await launch('desktop', { ...options, files: [writeReel(folder, LONG_REEL)] }));
  try {
    await editor.settled();
    const { path } = (await callHost(editor, 'app.watch', {})).project;
    await editor.app.close();
    addFindings(path);
    const opening = await measureOpening(editor, options);
    const { step } = await measureScrubbing(editor);
    const sheet = await timeOf(editor.page, 'keydown', ['.cell'], () => editor.press('y'));
    const decisions: number[] = [];
    for (let cell = 0; cell < 10; cell++) {
      await editor.page.waitForTimeout(PAUSE_MS);
      decisions.push(
        await timeOf(editor.page, 'keydown', [`#finding-${cell}[data-review=accepted]`], () =>
          editor.press('a'),
        ),
      );
    }
    console.log(`The project takes ${Math.round(statSync(path).size / 1e6)} MB.`);
    console.table({
      'a million findings: open': summary(2000, [opening]),
      'a million findings: step': step,
      'a million findings: review sheet listed': summary(500, [sheet]),
      'a million findings: one accepted': summary(33, decisions),
    });
  } finally {
    await editor.app.close();
    rmSync(folder, { recursive: true, force: true });
  }
});
