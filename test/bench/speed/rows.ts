import { join } from 'node:path';
import { openSource } from '../../../worker/media';
import { FORMATS } from '../../../worker/media/output/formats';
import {
  dustyClip,
  emptyMask,
  ffmpeg,
  filmClip,
  FOLDER,
  largeClip,
  logoMask,
  longClip,
  sparseClip,
  tapeClip,
  type Clip,
} from './clips';
import { measure, type Run } from './measure';

const PAPER = ['--method', 'paper', '--rank', '10', '--alpha', '1', '--beta', '10', '--tolerance', '0'];
const CORRECTIONS = ['--deflicker', '1', '--stabilise', '1'];
const DENOISE = ['--denoise', '1', '--preset', 'fast'];

export interface Options {
  /** The length of most clips. */
  frames: number;
  /** A clip of real film. */
  film?: string;
  /** A folder with the peers' programs and their scorers. */
  peers?: string;
}

export interface Row {
  work: string;
  against: string;
  /** An option without which it cannot run. */
  needs?: keyof Options;
  run(): Promise<{ measured: string; serialShare?: number }>;
}

const seconds = (run: { seconds: number }) => `${run.seconds.toFixed(1)} s`;
const gigabytes = (run: Run) => `${(run.peakBytes / 1e9).toFixed(2)} GB`;
const times = (ratio: number) => `${ratio.toFixed(2)}×`;
const inTime = (ours: { seconds: number }, theirs: { seconds: number }) =>
  `${times(ours.seconds / theirs.seconds)} (${seconds(ours)} against ${seconds(theirs)})`;

const lacuna = (...args: string[]) => measure(process.execPath, ['dist/cli.cjs', ...args, '--force']);
const restore = (video: string, ...flags: string[]) =>
  lacuna('restore', video, '-o', join(FOLDER, 'out.mp4'), ...flags);

async function transcode(video: string): Promise<Run> {
  const { layout } = await openSource(video, new AbortController().signal);
  const encoder = FORMATS.h264.encoder({ layout, mayReorder: true });
  const output = ['-pix_fmt', 'yuv420p', '-c:v', ...encoder, join(FOLDER, 'out.mp4')];
  return ffmpeg('-i', video, ...output);
}

function besideFfmpeg(work: string, clip: () => Promise<Clip>, run: (clip: Clip) => Promise<Run>): Row {
  return {
    work,
    against: 'ffmpeg alone',
    async run() {
      const made = await clip();
      // The machine's speed drifts, so the job runs between two transcodes.
      const [before, ours, after] = [
        await transcode(made.video),
        await run(made),
        await transcode(made.video),
      ];
      const theirs = { seconds: (before.seconds + after.seconds) / 2 };
      return { measured: inTime(ours, theirs), serialShare: ours.serialShare };
    },
  };
}

/** NumPy is left to pick the fastest OpenBLAS kernels that it has. */
const scorer = (program: string, ...args: string[]) =>
  measure(program, args, { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined });
const lastLineOf = ({ stdout }: Run) => JSON.parse(stdout.trim().split('\n').at(-1)!);

export function rowsFor({ frames, film, peers = '' }: Options): Record<string, Row> {
  const dusty = () => dustyClip(frames);
  const own = `${process.execPath} dist/cli.cjs`;
  return {
    tape: besideFfmpeg(
      'A noisy 720 × 480 interlaced tape, `--auto`',
      () => tapeClip(frames),
      ({ video }) => restore(video, '--auto'),
    ),
    film: {
      ...besideFfmpeg(
        'Old film at 1440 × 1080, `--auto`',
        () => filmClip(film!),
        ({ video }) => restore(video, '--auto'),
      ),
      needs: 'film',
    },
    logo: besideFfmpeg('A logo of 220 × 90 on moving 1080p', dusty, async ({ video }) =>
      restore(video, '--mask', await logoMask()),
    ),
    dust: besideFfmpeg('1080p with masked dust on 0.2 %', dusty, ({ video, mask }) =>
      restore(video, '--mask', mask),
    ),
    empty: besideFfmpeg('1080p with an empty mask', dusty, async ({ video }) =>
      restore(video, '--mask', await emptyMask(frames)),
    ),
    detect: besideFfmpeg('1080p with dust, `lacuna detect`', dusty, ({ video }) =>
      lacuna('detect', video, '-o', join(FOLDER, 'out.mkv')),
    ),
    steady: besideFfmpeg(`1080p, \`${CORRECTIONS.join(' ')}\``, dusty, ({ video }) =>
      restore(video, ...CORRECTIONS),
    ),
    denoise: besideFfmpeg(`1080p, \`${DENOISE.join(' ')}\``, dusty, ({ video }) =>
      restore(video, ...DENOISE),
    ),
    noise: {
      work: 'Denoising four small clips, scoring included',
      against: 'non-local means in OpenCV',
      needs: 'peers',
      async run() {
        const by = (command: string) =>
          scorer(join(peers, 'bench/wear.py'), 'whole', '--only', 'noise', '--command', command);
        // The first run ages the clips, and is not timed.
        await by(own);
        const [theirs, ours] = [await by(join(peers, 'reference/filters.py')), await by(own)];
        return { measured: inTime(ours, theirs), serialShare: ours.serialShare };
      },
    },
    paper: {
      work: "The paper's experiment at 10 %, 20 iterations",
      against: 'NumPy on OpenBLAS',
      needs: 'peers',
      async run() {
        const by = (command: string) =>
          scorer(
            join(peers, 'bench/score.mjs'),
            'sparse',
            '--only',
            '0.1$',
            '--command',
            command,
            '--',
            ...PAPER,
            '--iterations',
            '20',
          );
        const [ours, theirs] = [await by(own), await by(join(peers, 'reference/qnttnn.py'))].map(
          (run) => lastLineOf(run).mean,
        );
        return {
          measured: `${inTime(ours, theirs)}, at ${ours.dB.toFixed(2)} and ${theirs.dB.toFixed(2)} dB`,
        };
      },
    },
    threads: {
      work: "Two threads, on 60 iterations of the paper's method",
      against: 'one thread',
      async run() {
        const { video, mask } = await sparseClip(frames);
        const on = (threads: string) =>
          restore(
            video,
            '--mask',
            mask,
            ...PAPER,
            '--iterations',
            '60',
            '--backend',
            'simd',
            '--threads',
            threads,
          );
        const [one, two] = [await on('1'), await on('2')];
        return { measured: inTime(two, one), serialShare: two.serialShare };
      },
    },
    memory: {
      work: `Peak memory, ${10 * frames} frames of 1080p with the logo and all corrections`,
      against: `${frames} frames`,
      async run() {
        const flags = ['--mask', await logoMask(), ...CORRECTIONS, ...DENOISE];
        const short = await restore((await dusty()).video, ...flags);
        const long = await restore((await longClip(frames, 10)).video, ...flags);
        return {
          measured: `${times(long.peakBytes / short.peakBytes)} (${gigabytes(long)} against ${gigabytes(short)})`,
          serialShare: long.serialShare,
        };
      },
    },
    '4k': {
      work: `Peak memory, ${frames} frames of 4K 10-bit with masked dust`,
      against: '',
      async run() {
        const { video, mask } = await largeClip(frames);
        return { measured: gigabytes(await restore(video, '--mask', mask)) };
      },
    },
  };
}
