import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { readFitted, writeFitted } from '../../worker/detect/network/weights';
import { lerp } from '../../worker/sample/noise';
import { ThreadPool } from '../../worker/threads/pool';
import { Chance } from '../ageing/chance';
import { loadClip } from './clips';
import { newExamples, type Example } from './examples';
import { fitNetwork } from './network';
import { measureRanges } from './ranges';
import { fitRegions } from './regions';
import { Rounding } from './rounding';

const USAGE = `Fits the search's weights to damage of its own making, laid on clean clips. See docs/detection.md.

npm run fit -- [--steps N] [--rate R] [--seed N] [--from WEIGHTS [--share S] [--rounded]] [--output FILE] CLIP…   the network
npm run fit -- --regions SCENES [--seed N] [--output FILE] CLIP…                                                  the regions' traits`;

/** So many pictures set the ranges of the network's values. */
const CALIBRATING = 180;

const { values: options, positionals: paths } = parseArgs({
  allowPositionals: true,
  options: {
    steps: { type: 'string', default: '68000' },
    rate: { type: 'string', default: '0.0015' },
    seed: { type: 'string', default: '1' },
    from: { type: 'string' },
    share: { type: 'string', default: '1' },
    rounded: { type: 'boolean' },
    regions: { type: 'string' },
    output: { type: 'string' },
  },
});
if (paths.length === 0 || (options.from === undefined && (options.rounded || options.share !== '1'))) {
  console.error(USAGE);
  process.exit(2);
}

const [clips, pool, chance] = [paths.map(loadClip), new ThreadPool(1), new Chance(Number(options.seed))];
if (options.regions) {
  const weights = await fitRegions({ clips, balls: 0.6 }, pool, chance, Number(options.regions));
  writeFileSync(
    options.output ?? 'worker/detect/region-weights.json',
    `${JSON.stringify(weights, null, 2)}\n`,
  );
} else {
  const material = { clips, balls: 0 };
  const fitted = options.from === undefined ? undefined : readFitted(options.from);
  const start = fitted?.weights;
  const kept = options.rounded ? fitted?.ranges : undefined;
  const examples: Example[] = [];
  while (!kept && examples.length < CALIBRATING)
    examples.push(...(await newExamples(material, pool, chance)).slice(1, 4));
  const write = (latest: Float32Array): void => {
    // A model soup (Wortsman and others): weights between those before and after a run err less than either.
    const weights = start ? latest.map((weight, i) => lerp(start[i], weight, Number(options.share))) : latest;
    const ranges = kept ?? measureRanges(pool.heap, weights, examples);
    writeFitted(options.output ?? 'worker/detect/network/weights.bin', { weights, ranges });
  };
  await fitNetwork(material, pool, chance, {
    steps: Number(options.steps),
    rate: Number(options.rate),
    start,
    rounding: kept && new Rounding(pool.heap, kept),
    save(weights, step, loss) {
      console.log(`Step ${step}: loss ${loss.toFixed(4)}, after ${Math.round(process.uptime())} s`);
      write(weights);
    },
  });
}
await pool.close();
