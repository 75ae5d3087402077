import { expect, onTestFinished, test } from 'vitest';
import { Sheet } from '../../renderer/review/sheet';
import { makeClip } from '../main/support/clips';
import { speck } from '../main/support/masks';
import { startServices, userFolder } from '../main/support/services';

test('the sheet passes every finding once, proposals and the least confident first, and undoes only its own steps', async () => {
  const app = await startServices(makeClip(userFolder(), 'reel.mkv'));
  const clipId = app.project().clips[0].id;
  const found = (frame, confidence, kind = 'dust') =>
    speck(`found-${frame}-a`, frame, { finding: { kind, confidence, rejected: false } });
  await app.paint(
    clipId,
    found(0, 0.9),
    found(1, 0.6),
    found(2, 0.99, 'frame'),
    found(3, 0.7),
    found(4, 0.8),
  );
  const sheet = new Sheet(app, clipId, (_, put) => void app.paint(clipId, ...put));
  onTestFinished(() => sheet.close());
  const frames = () => sheet.store.getState().page!.map(({ frames }) => frames.from);
  const repaired = async () => [...(await app.call('findings.tally', { clipId })).repaired.subarray(0, 5)];

  await sheet.show({ review: 'unreviewed', order: 'confidence' }, 2);
  await sheet.travel('undo');
  expect([frames(), await repaired()]).toEqual([
    [2, 1],
    [1, 1, 0, 1, 1],
  ]);
  await sheet.decide('accepted');
  await sheet.turn(1);
  expect(frames()).toEqual([3, 4]);
  await sheet.decidePage('rejected');
  expect(frames()).toEqual([0]);
  await sheet.decide('accepted');
  expect([frames(), await repaired()]).toEqual([[1], [1, 1, 1, 0, 0]]);
  await sheet.decideAll('rejected');
  expect(frames()).toEqual([]);
  await sheet.travel('undo');
  expect(frames()).toEqual([1]);
});
