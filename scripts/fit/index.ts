import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { readWeights } from '../../worker/detect/network/fixed-point';
import { ThreadPool } from '../../worker/threads/pool';
import { Chance } from '../ageing/chance';
import { loadClip } from './clips';
import { fitNetwork } from './network';
import { fitRegions } from './regions';

const USAGE = `Fits the search's weights to damage of its own making, laid on clean clips. See docs/detection.md.

npm run fit -- [--steps N] [--rate R] [--seed N] [--from WEIGHTS [--average]] [--output FILE] CLIP…   the network
npm run fit -- --regions SCENES [--seed N] [--output FILE] CLIP…                                      the regions' traits`;

const { values: options, positionals: paths } = parseArgs({
  allowPositionals: true,
  options: {
    steps: { type: 'string', default: '68000' },
    rate: { type: 'string', default: '0.0015' },
    seed: { type: 'string', default: '1' },
    from: { type: 'string' },
    average: { type: 'boolean' },
    regions: { type: 'string' },
    output: { type: 'string' },
  },
});
if (paths.length === 0) {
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
  const start = options.from === undefined ? undefined : readWeights(options.from);
  // A model soup (Wortsman and others): the mean of the weights before and after a run errs less than either.
  const kept = (weights: Int16Array): Int16Array =>
    start && options.average ? weights.map((weight, i) => Math.round((weight + start[i]) / 2)) : weights;
  await fitNetwork({ clips, balls: 0 }, pool, chance, {
    steps: Number(options.steps),
    rate: Number(options.rate),
    start,
    save(weights, step, loss) {
      console.log(`Step ${step}: loss ${loss.toFixed(4)}, after ${Math.round(process.uptime())} s`);
      writeFileSync(options.output ?? 'worker/detect/network/weights.bin', kept(weights));
    },
  });
}
await pool.close();
