// npm run test:soak -- [KILLS]: the tests of test/main/kills, with many more kills.
import { startVitest } from 'vitest/node';

const [kills = '200'] = process.argv.slice(2);
if (!/^\d+$/.test(kills) || Number(kills) < 4) {
  console.error(`“${kills}” is no number of kills. There must be 4 at least, one for each kind of work.`);
  process.exit(2);
}
process.env.LACUNA_KILLS = kills;
await startVitest('test', ['test/main/kills/'], { watch: false, reporters: ['verbose'] });
