import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import type { Mask } from '../../../common/masks/mask';
import { hasEffect } from '../../../common/masks/rasterise';
import { REVIEWS, reviewOf, withReview } from '../../../common/masks/review';
import { listFindings, tallyFindings } from '../../../main/projects/finding-queries';
import { ProjectFile } from '../../../main/projects/project-file';
import { storedClip } from '../support/clips';
import { scratchFolder } from '../support/folders';
import { byId, speck } from '../support/masks';

function newProject() {
  const project = ProjectFile.create(join(scratchFolder(), 'reel.lacuna'));
  onTestFinished(() => project.close());
  project.write(() => project.clips.add(storedClip('reel')));
  return project;
}

/** Paged or not, a finding or not, and often in other frames than its id names. */
const id = fc.constantFrom('plain', 'other', 'found-3-a', 'found-3-b', 'found-40-a');
const anyMask = fc
  .record({
    id,
    from: fc.nat(60),
    length: fc.integer({ min: 1, max: 30 }),
    width: fc.integer({ min: 1, max: 9 }),
    kind: fc.constantFrom('dust', 'frame', undefined),
    confidence: fc.constantFrom(0.2, 0.6, 0.9),
    review: fc.constantFrom(...REVIEWS),
  })
  .map(({ id, from, length, width, kind, confidence, review }) =>
    withReview(
      speck(id, 0, {
        frames: { from, to: from + length },
        shape: { kind: 'spans', spans: [0, 0, width] },
        ...(kind && { finding: { kind, confidence, rejected: false } }),
      }),
      review,
    ),
  );
const change = fc.record({
  put: fc.array(anyMask, { maxLength: 4 }),
  remove: fc.array(id, { maxLength: 2 }),
});

test('pages, summaries and steps in parts agree with a plain list of masks', () => {
  const property = fc.property(fc.array(change, { minLength: 1, maxLength: 5 }), (changes) => {
    let project = newProject();
    const stored = new Map<string, Mask>();
    project.write(() => project.history.record('Search', [], { jobId: 'job' }));
    for (const masks of changes) {
      project.write(() => project.history.extend('job', { clipId: 'reel', masks }));
      for (const id of masks.remove) stored.delete(id);
      for (const mask of masks.put) stored.set(mask.id, mask);
    }
    project.write(() => project.history.cross('undo'));
    expect(project.masks.of('reel').within({ from: 0, to: 1000 })).toEqual([]);
    project.write(() => project.history.cross('redo'));
    project.close();
    project = ProjectFile.open(project.path);
    onTestFinished(() => project.close());

    const shown = [...stored.values()].filter(
      ({ finding }) => !finding || finding.confidence! > 0.5 || reviewOf(finding) !== 'unreviewed',
    );
    const findings = shown.filter(({ finding }) => finding);
    const at = (masks: Mask[], frame: number) =>
      masks.filter(({ frames }) => frames.from <= frame && frame < frames.to);
    expect(byId(project.masks.all('reel'))).toEqual(byId(shown));
    expect(byId(project.masks.within('reel', { from: 35, to: 36 }))).toEqual(byId(at(shown, 35)));
    const { repaired } = tallyFindings(project.masks, 'reel', 100);
    expect([...repaired]).toEqual(
      [...repaired].map((_, frame) => at(findings, frame).filter(hasEffect).length),
    );
    const list = listFindings(project.masks, 'reel', { order: 'size' }, { offset: 0, count: 9 });
    const sizes = (masks) => masks.map(({ shape }) => shape.spans[2]);
    expect(byId(list.findings)).toEqual(byId(findings));
    expect(sizes(list.findings)).toEqual(sizes(findings).sort().reverse());
  });
  fc.assert(property, { numRuns: 25 });
});

test('a page that has been damaged is named as such', () => {
  const project = newProject();
  const put = [speck('found-3-a', 3, { finding: { kind: 'dust', rejected: false } })];
  project.write(() => project.masks.apply('reel', { put, remove: [] }));
  project['db'].exec('UPDATE findings SET masks = zeroblob(40)');
  project.masks.forget();
  expect(() => project.masks.all('reel')).toThrow(expect.objectContaining({ code: 'project-damaged' }));
});
