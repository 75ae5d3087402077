import { mkdirSync, readdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PatchCache } from '../../../main/projects/patch-cache';
import { scratchFolder } from '../support/folders';

function setUp(cap: number) {
  const folder = scratchFolder();
  const inner = join(folder, 'inner');
  mkdirSync(inner);
  for (const [name, usedAt] of Object.entries({ a: 30, b: 10, c: 40, d: 20 })) {
    writeFileSync(join(inner, name), Buffer.alloc(100));
    utimesSync(join(inner, name), usedAt, usedAt);
  }
  return { folder, left: () => readdirSync(inner), cache: new PatchCache(folder, () => cap) };
}

test('the least recently used patches go until the rest fit', async () => {
  const { cache, left } = setUp(250);
  expect(await cache.bytes()).toBe(400);
  await cache.trim();
  expect(left()).toEqual(['a', 'c']);
});

test('a cache that grows is trimmed by itself', async () => {
  const { cache, left } = setUp(100);
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  cache.grew();
  vi.runAllTimers();
  vi.useRealTimers();
  await expect.poll(left, { timeout: 20_000 }).toEqual(['c']);
});

test('clearing deletes every patch and follows no link', async () => {
  const { cache, folder, left } = setUp(1000);
  const outside = scratchFolder();
  writeFileSync(join(outside, 'film'), 'precious');
  symlinkSync(outside, join(folder, 'link'), 'junction');
  await cache.clear();
  expect([left(), readdirSync(outside)]).toEqual([[], ['film']]);
});

test('a cache that was never written is empty', async () => {
  expect(await new PatchCache(join(scratchFolder(), 'none'), () => 1).bytes()).toBe(0);
});
