import { copyFileSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MAX_REACH } from '../../../common/limits';
import { MAX_STEPS } from '../../../main/projects/history-table';
import { migrate, MIGRATIONS } from '../../../main/projects/migrations';
import { ProjectFile } from '../../../main/projects/project-file';
import { storedClip as clip } from '../support/clips';
import { scratchFolder } from '../support/folders';
import { byId, speck } from '../support/masks';

function closedAtEnd(project: ProjectFile) {
  onTestFinished(() => project.close());
  return project;
}

function newProject() {
  const project = closedAtEnd(ProjectFile.create(join(scratchFolder(), `Fête "d'été" %d 東京.lacuna`)));
  project.write(() => project.clips.add(clip('reel')));
  return project;
}

function reopen(project: ProjectFile) {
  project.close();
  return closedAtEnd(ProjectFile.open(project.path));
}

const paint = (project: ProjectFile, label: string, put = [speck(label)], remove: string[] = []) =>
  project.write(() => project.history.record(label, [{ clipId: 'reel', masks: { put, remove } }]));
const cross = (project: ProjectFile, way: 'undo' | 'redo') => project.write(() => project.history.cross(way));

function runSql(path: string, sql: string) {
  const db = new Database(path);
  db.exec(sql);
  db.close();
}

test('any mix of edits, undos, redos and restarts agrees with a list of snapshots', () => {
  const id = fc.constantFrom('a', 'b', "c'; DROP TABLE masks; --");
  const change = fc.record({
    put: fc.array(fc.tuple(id, fc.nat(9)), { maxLength: 3 }),
    remove: fc.array(id, { maxLength: 2 }),
  });
  const actions = fc.array(fc.oneof(change, fc.constantFrom('undo', 'undo', 'redo', 'restart')), {
    size: 'max',
    maxLength: 16,
  });
  const property = fc.property(actions, (actions) => {
    let project = newProject();
    let snapshots = [byId([])];
    let at = 0;
    for (const action of actions) {
      if (action === 'restart') project = reopen(project);
      else if (typeof action === 'string') {
        cross(project, action);
        at = action === 'undo' ? Math.max(0, at - 1) : Math.min(snapshots.length - 1, at + 1);
      } else {
        const put = action.put.map(([id, frame]) => speck(id, frame));
        paint(project, `step ${at + 1}`, put, action.remove);
        const kept = Object.values(snapshots[at]).filter(({ id }) => !action.remove.includes(id));
        snapshots = [...snapshots.slice(0, ++at), byId([...kept, ...put])];
      }
      expect(byId(project.masks.all('reel'))).toEqual(snapshots[at]);
      expect(project.history.label('undo')).toBe(at > 0 ? `step ${at}` : null);
      expect(project.history.label('redo')).toBe(at < snapshots.length - 1 ? `step ${at + 1}` : null);
    }
  });
  fc.assert(property, { numRuns: 20 });
});

test('a removed clip comes back with its masks, until the history forgets it', () => {
  let project = newProject();
  paint(project, 'a');
  const remove = () =>
    project.write(() => project.history.record('Remove', [{ clipId: 'reel', clip: { removed: true } }]));
  remove();
  project = reopen(project);
  expect(project.clips.all()).toEqual([]);
  cross(project, 'undo');
  expect([project.clips.all(), project.masks.all('reel')]).toEqual([[clip('reel')], [speck('a')]]);

  remove();
  project.write(() => {
    for (let step = 0; step < MAX_STEPS; step++) project.history.record('Nothing', []);
  });
  expect(reopen(project).masks.all('reel')).toEqual([]);
});

test('only the masks within reach of a range are near it', () => {
  const project = newProject();
  const frames = [500 - MAX_REACH - 1, 500 - MAX_REACH, 500 + MAX_REACH, 500 + MAX_REACH + 1];
  paint(
    project,
    'Paint',
    frames.map((frame, i) => speck(`${i}`, frame)),
  );
  expect(project.masks.near('reel', { from: 500, to: 501 }).map(({ id }) => id)).toEqual(['1', '2']);
});

test('the one file holds every confirmed edit, even while it is open', () => {
  const project = newProject();
  paint(project, 'a');
  const copy = join(scratchFolder(), 'copy.lacuna');
  copyFileSync(project.path, copy);
  expect(closedAtEnd(ProjectFile.open(copy)).masks.all('reel')).toEqual([speck('a')]);
  project.close();
  expect(readdirSync(dirname(project.path))).toHaveLength(1);
});

test('an edit that finds no room changes nothing, and the next one works', () => {
  const project = newProject();
  paint(project, 'a');
  project['db'].pragma('max_page_count = 24');
  const many = Array.from({ length: 2000 }, (_, i) => speck(`${i}`));
  expect(() => paint(project, 'many', many, ['a'])).toThrow(expect.objectContaining({ code: 'disk-full' }));
  expect([project.masks.all('reel'), project.history.label('undo')]).toEqual([[speck('a')], 'a']);
  paint(project, 'b');
  expect(reopen(project).masks.all('reel')).toEqual([speck('a'), speck('b')]);
});

test('an open project can be neither opened again nor replaced', () => {
  const { path } = newProject();
  const inUse = expect.objectContaining({ code: 'project-in-use' });
  expect(() => ProjectFile.open(path)).toThrow(inUse);
  expect(() => ProjectFile.create(path)).toThrow(inUse);
});

describe('a project that cannot be opened is named as such and left as it is', () => {
  const overwritePage = (path: string) =>
    writeFileSync(path, readFileSync(path).fill(0xaa, 3 * 4096, 4 * 4096));
  test.each<[string, string, (path: string) => void]>([
    ['empty', 'project-damaged', (path) => truncateSync(path, 0)],
    ['text', 'project-damaged', (path) => writeFileSync(path, 'Dear diary, '.repeat(100))],
    ['cut short', 'project-damaged', (path) => truncateSync(path, 10_000)],
    ['with a page overwritten', 'project-damaged', overwritePage],
    ['with a garbled clip', 'project-damaged', (path) => runSql(path, "UPDATE clips SET body = '{'")],
    ["another program's", 'project-damaged', (path) => runSql(path, 'PRAGMA application_id = 7')],
    ['newer', 'project-newer', (path) => runSql(path, `PRAGMA user_version = ${MIGRATIONS.length + 1}`)],
  ])('%s', (_, code, spoil) => {
    const project = newProject();
    paint(project, 'a');
    project.close();
    spoil(project.path);
    const before = readFileSync(project.path);
    const failure = expect.objectContaining({ code, message: expect.stringContaining('東京.lacuna') });
    expect(() => ProjectFile.open(project.path)).toThrow(failure);
    expect(readFileSync(project.path).equals(before)).toBe(true);
  });
});

test('migrations run from the stored version on, all or none', () => {
  const project = newProject();
  project.close();
  const db = new Database(project.path);
  onTestFinished(() => void db.close());
  const next = 'ALTER TABLE clips ADD note TEXT';
  expect(() => migrate(db, [...MIGRATIONS, next, 'NONSENSE'])).toThrow();
  expect(db.pragma('user_version', { simple: true })).toBe(MIGRATIONS.length);
  migrate(db, [...MIGRATIONS, next]);
  expect(db.pragma('user_version', { simple: true })).toBe(MIGRATIONS.length + 1);
  expect(db.prepare('SELECT id, note FROM clips').all()).toEqual([{ id: 'reel', note: null }]);
});
