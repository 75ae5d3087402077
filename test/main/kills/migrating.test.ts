import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ProjectFile } from '../../../main/projects/project-file';
import { loadSqlite } from '../../../main/projects/sqlite';
import { HAS_PROC } from '../support/processes';
import { userFolder } from '../support/services';
import { KILLS, spawnHost, timeFor } from './host';

const STORED = join(__dirname, '../projects/version-1');
const GIVE_UP_MS = 90_000;

function copyOfVersion1(folder: string) {
  cpSync(STORED, folder, { recursive: true });
  return join(folder, 'project.lacuna');
}

/** All that a project holds once it has been opened, but for where it lies. */
function contentsOf(path: string) {
  const project = ProjectFile.open(path);
  const clips = project.clips.all().map(({ id, settings }) => [id, settings, project.masks.all(id)]);
  const { jobs } = project.queue.read();
  project.close();
  const db = new (loadSqlite())(path);
  const [schema, history] = ['sqlite_schema', 'history'].map((name) =>
    db.prepare(`SELECT * FROM ${name}`).all(),
  );
  db.close();
  return { clips, jobs: jobs.map(({ id, status }) => [id, status]), schema, history };
}

/** A migration lasts a few milliseconds, which is too short for timers and watchers. */
function spinUntil(holds: () => boolean) {
  const started = performance.now();
  while (!holds()) if (performance.now() - started > GIVE_UP_MS) throw new Error('The migration never came.');
}

test.runIf(HAS_PROC)(
  `${KILLS.migrating} kills while migrating leave a project that opens as an undisturbed one`,
  timeFor(KILLS.migrating),
  async ({ annotate }) => {
    const folder = userFolder();
    const undisturbed = contentsOf(copyOfVersion1(join(folder, 'undisturbed')));
    const moments = fc.sample(
      fc.noBias(fc.record({ written: fc.boolean(), microseconds: fc.nat(500) })),
      KILLS.migrating,
    );
    let unfinished = 0;

    for (const [round, { written, microseconds }] of moments.entries()) {
      const path = copyOfVersion1(join(folder, `${round}`));
      const [journal, { size }] = [`${path}-journal`, statSync(path)];
      const host = spawnHost(path);
      // SQLite first starts its journal, then changes the file, and last wipes the journal's header.
      spinUntil(() => (written ? statSync(path).size > size : existsSync(journal)));
      const moment = performance.now() + microseconds / 1000;
      spinUntil(() => performance.now() >= moment);
      host.kill('SIGKILL');
      await once(host, 'exit');

      if (statSync(path).size === size || readFileSync(journal)[0]) unfinished++;
      expect(contentsOf(path)).toEqual(undisturbed);
    }
    await annotate(`${unfinished} of ${moments.length} kills came before the migration's commit.`);
  },
);
