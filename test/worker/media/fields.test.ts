// Fields, their order and pulldown, as the pictures show them.
import { expect, test } from 'vitest';
import { openSource } from '../../../worker/media';
import { copy, make, probe, scratchFolder, signal } from '../../support/media';
import { useFallback } from './builds';
import { pan } from './captures';

const at = scratchFolder();
useFallback();

const GRAIN = 'noise=alls=14:allf=t';
const [TOP, BOTTOM] = ['tinterlace=interleave_top', 'tinterlace=interleave_bottom'];
/** White streaks one row high, as a tape's dropouts are. */
const STREAKS = 'geq=if(lt(mod(sin(Y*12.9+N*78.2)*43758\\,1)\\,0.04)\\,255\\,p(X\\,Y)):128:128';
const still = (frames) => `${pan(1)},loop=${frames - 1}:1,setpts=N/25/TB`;
const clip = (name, flags, fields = 'prog') =>
  make(
    at(`${name}.mkv`),
    `${flags},setfield=${fields} -c:v mpeg2video -q:v 2 ${fields === 'prog' ? '' : '-flags +ildct'}`,
  );

test.concurrent.each([
  ['noisy fields with no flag', `${pan(40, '50')},${BOTTOM},${GRAIN}`, 'prog', 'bottom-first'],
  ['fields flagged in the wrong order', `${pan(40, '50')},${TOP}`, 'bff', 'top-first'],
  [
    'fields that move only late in the clip',
    `${pan(60, '50')},loop=140:1,setpts=N/50/TB,${TOP}`,
    'prog',
    'top-first',
  ],
  ['frames flagged as fields', `${pan(40)}`, 'tff', 'progressive'],
  ['a still picture flagged as fields', `${still(40)},${GRAIN}`, 'bff', 'bottom-first'],
  ['grainy film', `${pan(40)},${GRAIN}`, 'prog', 'progressive'],
  ['a still picture with grain', `${still(40)},${GRAIN}`, 'prog', 'progressive'],
  ['a still picture with dropouts', `${still(40)},${STREAKS}`, 'prog', 'progressive'],
  ['film that flickers', `${pan(40)},geq=p(X\\,Y)*(0.8+0.2*sin(N*2.4)):128:128`, 'prog', 'progressive'],
  ['graphics that move by two rows', '-f lavfi -i testsrc2=s=160x120:d=1.6', 'prog', 'progressive'],
])('%s', async (name, flags, flagged, scan) => {
  const { info } = await openSource(clip(name, flags, flagged), signal);
  expect([info.layout.scan, info.detected.pulldown]).toEqual([scan, undefined]);
});

test.concurrent.each(['top', 'bottom'])('noisy pulldown, %s field first, stays interlaced', async (first) => {
  const path = clip(`pulldown-${first}`, `${pan(48, '24000/1001')},telecine=first_field=${first},${GRAIN}`);
  expect((await openSource(path, signal)).info.detected).toMatchObject({
    scan: `${first}-first`,
    pulldown: 'hard',
  });
});

test('frames that are flagged as fields keep the flag, unless the user says otherwise', async () => {
  const path = clip('segmented', pan(40), 'tff');
  for (const scan of [undefined, 'progressive']) {
    const result = await copy(
      await openSource({ path, interpretation: { scan } }, signal),
      at(`${scan}.mkv`),
    );
    expect(probe(result, '-show_frames').frames[0].interlaced_frame).toBe(scan ? 0 : 1);
  }
});
