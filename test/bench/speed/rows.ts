import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { FORMATS } from '../../../worker/media/output/formats';
import { sampleFootage } from '../../../worker/sample';
import { dustyClip, emptyMask, ffmpeg, FOLDER, largeClip, sparseClip, type Clip } from './clips';
import { measure, type Run } from './measure';

const SHARED = '../shared';
const GB = 1e9;
const PAPER = ['--method', 'paper', '--rank', '10', '--alpha', '1', '--beta', '10', '--tolerance', '0'];
const X264 = FORMATS.h264.encoder({ layout: sampleFootage().layout, mayReorder: true });

export interface Row {
  work: string;
  against: string;
  reach: string;
  needsShared?: boolean;
  run(): Promise<{ measured: string; met: boolean }>;
}

export const hasShared = () => existsSync(`${SHARED}/bench/score.mjs`);

const seconds = (run: { seconds: number }) => `${run.seconds.toFixed(1)} s`;
const gigabytes = (run: Run) => `${(run.peakBytes / GB).toFixed(2)} GB`;
const times = (ratio: number) => `${ratio.toFixed(2)}×`;

const lacuna = (...args: string[]) => measure(process.execPath, ['dist/cli.cjs', ...args, '--force']);
const restore = ({ video, mask }: Clip, output = 'out.mp4', ...flags: string[]) =>
  lacuna('restore', video, '--mask', mask, '-o', join(FOLDER, output), ...flags);

/** The means that the scorer prints last. NumPy is left to pick the fastest OpenBLAS kernels that it has. */
async function score(...args: string[]) {
  const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  const { stdout } = await measure(process.execPath, [`${SHARED}/bench/score.mjs`, ...args], env);
  return JSON.parse(stdout.trim().split('\n').at(-1)!).mean;
}

/** For runs that several rows share. */
function onlyOnce<Result>(work: () => Promise<Result>): () => Promise<Result> {
  let result: Promise<Result>;
  return () => (result ??= work());
}

/** `frames` is the length of the long clip. `cases` picks cases of the painted suite. */
export function rowsFor(frames: number, cases: string): Record<string, Row> {
  const tenth = Math.ceil(frames / 10);
  const transcode = onlyOnce(async () =>
    ffmpeg('-i', (await dustyClip(frames)).video, '-c:v', ...X264, join(FOLDER, 'out.mp4')),
  );
  const dust = onlyOnce(async () => restore(await dustyClip(frames)));

  const besideFfmpeg = (work: string, limit: number, run: () => Promise<Run>): Row => ({
    work,
    against: 'ffmpeg alone, with the same encoder settings',
    reach: `at most ${limit}× its time`,
    async run() {
      const [theirs, ours] = [await transcode(), await run()];
      const ratio = ours.seconds / theirs.seconds;
      return {
        measured: `${times(ratio)} (${seconds(ours)} against ${seconds(theirs)})`,
        met: ratio <= limit,
      };
    },
  });

  return {
    paper: {
      work: "The paper's experiment at 10 %, 20 iterations",
      against: 'NumPy on OpenBLAS',
      reach: '4× faster, at most 0.1 dB lower',
      needsShared: true,
      async run() {
        const [suite, flags] = [
          ['sparse', '--only', '0.1$'],
          ['--', ...PAPER, '--iterations', '20'],
        ];
        const ours = await score(...suite, ...flags);
        const theirs = await score(...suite, '--command', `${SHARED}/reference/qnttnn.py`, ...flags);
        const ratio = theirs.seconds / ours.seconds;
        const [our, their] = [ours, theirs].map((run) => `${seconds(run)} and ${run.dB.toFixed(2)} dB`);
        return {
          measured: `${times(ratio)} (${our} against ${their})`,
          met: ratio >= 4 && ours.dB >= theirs.dB - 0.1,
        };
      },
    },
    painted: {
      work: `The painted suite${cases && ` (${cases})`}, default preset`,
      against: 'the optical-flow peer',
      reach: '15× the frames a second',
      needsShared: true,
      async run() {
        const ours = await score('painted', '--only', cases);
        const theirs = await score(
          'painted',
          '--only',
          cases,
          '--command',
          `${SHARED}/reference/peers.py flow`,
        );
        const ratio = ours.fps / theirs.fps;
        return {
          measured: `${times(ratio)} (means of ${ours.fps.toFixed(1)} and ${theirs.fps.toFixed(2)})`,
          met: ratio >= 15,
        };
      },
    },
    dust: besideFfmpeg(`${frames} frames of 1080p with dust on 0.2 % of each, to mp4`, 2, dust),
    empty: besideFfmpeg('The same with an empty mask', 1.15, async () =>
      restore({ ...(await dustyClip(frames)), mask: await emptyMask(frames) }),
    ),
    detect: besideFfmpeg('`detect` on that clip', 2, async () =>
      lacuna('detect', (await dustyClip(frames)).video, '-o', join(FOLDER, 'out.mkv')),
    ),
    threads: {
      work: `Two threads, on 150 iterations of the paper's method over ${tenth} frames of 320×180`,
      against: 'one thread',
      reach: '1.7× faster',
      async run() {
        const clip = await sparseClip(tenth);
        const on = (threads: string) =>
          restore(
            clip,
            'out.mkv',
            ...PAPER,
            '--iterations',
            '150',
            '--backend',
            'simd',
            '--threads',
            threads,
          );
        const [one, two] = [await on('1'), await on('2')];
        const ratio = one.seconds / two.seconds;
        return { measured: `${times(ratio)} (${seconds(two)} against ${seconds(one)})`, met: ratio >= 1.7 };
      },
    },
    memory: {
      work: `Peak memory for ${frames} frames of 1080p`,
      against: `${tenth} frames`,
      reach: 'at most 1.2×, and under 1.5 GB',
      async run() {
        const [long, short] = [await dust(), await restore(await dustyClip(tenth))];
        const ratio = long.peakBytes / short.peakBytes;
        return {
          measured: `${times(ratio)} (${gigabytes(long)} against ${gigabytes(short)})`,
          met: ratio <= 1.2 && long.peakBytes < 1.5 * GB,
        };
      },
    },
    '4k': {
      work: `Peak memory for ${tenth} frames of 4K 10-bit, to mp4`,
      against: '',
      reach: 'under 4 GB',
      async run() {
        const run = await restore(await largeClip(tenth));
        return { measured: gigabytes(run), met: run.peakBytes < 4 * GB };
      },
    },
  };
}
