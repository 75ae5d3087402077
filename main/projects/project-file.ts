import { existsSync, rmSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { Failure } from '../../common/failure';
import { thresholdOf } from '../../common/settings';
import { isFolder, writeWhole } from '../files';
import { ClipTable } from './clip-table';
import { HistoryTable, type Edit } from './history-table';
import { MaskTable } from './mask-table';
import { APPLICATION_ID, checkFormat, migrate } from './migrations';
import { QueueTable } from './queue-table';
import { damaged, explain, loadSqlite, type Database } from './sqlite';

/** An open NAME.lacuna. No other process can open it until it is closed, or this process dies. */
export class ProjectFile {
  readonly name: string;
  readonly cacheFolder: string;
  readonly clips: ClipTable;
  readonly masks: MaskTable;
  readonly history: HistoryTable;
  readonly queue: QueueTable;

  private constructor(
    readonly path: string,
    private readonly db: Database,
  ) {
    this.name = parse(path).name;
    this.cacheFolder = join(dirname(path), `${this.name}.lacuna-cache`);
    this.clips = new ClipTable(db);
    this.masks = new MaskTable(db, (id) =>
      thresholdOf(this.clips.get(id, { evenIfRemoved: true }).detect.sensitivity),
    );
    this.history = new HistoryTable(db, (edit) => this.apply(edit));
    this.queue = new QueueTable(db);
  }

  /** Replaces whatever is at `path`, unless it is an open project. */
  static create(path: string): ProjectFile {
    try {
      ProjectFile.open(path).close();
    } catch (error) {
      if (error instanceof Failure && error.code === 'project-in-use') throw error;
    }
    const blank = new (loadSqlite())(':memory:');
    blank.pragma(`application_id = ${APPLICATION_ID}`);
    migrate(blank);
    const bytes = blank.serialize();
    blank.close();
    // A journal left by an earlier project of this name would be rolled back into the new one.
    if (existsSync(`${path}-journal`)) rmSync(`${path}-journal`);
    writeWhole(path, bytes);
    return ProjectFile.open(path);
  }

  static open(path: string): ProjectFile {
    if (!existsSync(path)) {
      throw new Failure(
        'file-missing',
        `There is no project “${basename(path)}” in ${dirname(resolve(path))}.`,
      );
    }
    if (isFolder(path)) throw damaged(path);
    let db: Database | undefined;
    try {
      db = new (loadSqlite())(resolve(path), { fileMustExist: true, timeout: 0 });
      // With a rollback journal, unlike a write-ahead log, every confirmed edit is in the one file that users copy.
      db.exec(`
        PRAGMA locking_mode = EXCLUSIVE;
        PRAGMA synchronous = FULL;
        PRAGMA foreign_keys = ON;
        PRAGMA trusted_schema = OFF;
        BEGIN EXCLUSIVE;
        ROLLBACK;`);
      checkFormat(db);
      migrate(db);
      const project = new ProjectFile(resolve(path), db);
      project.clips.all();
      project.queue.read();
      project.clips.purge();
      return project;
    } catch (error) {
      db?.close();
      throw explain(error, path);
    }
  }

  /** Every change goes through here: it is on disk when this returns, or has not happened at all. */
  write<T>(change: () => T): T {
    if (!this.db.open) throw new Failure('cancelled', 'The project was closed.');
    try {
      return this.db.transaction(change)();
    } catch (error) {
      this.clips.forget();
      this.masks.forget();
      throw explain(error, this.path);
    }
  }

  close(): void {
    this.db.close();
  }

  private apply({ clipId, masks, clip }: Edit): Edit {
    const before = this.clips.get(clipId, { evenIfRemoved: true });
    if (clip) this.clips.update(clipId, clip);
    const changed = (Object.keys(clip ?? {}) as (keyof typeof clip)[]).filter(
      (key) => clip?.[key] !== undefined,
    );
    return {
      clipId,
      masks: masks && this.masks.apply(clipId, masks),
      clip: clip && Object.fromEntries(changed.map((key) => [key, before[key]])),
    };
  }
}
