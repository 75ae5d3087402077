import { extname, join, resolve } from 'node:path';
import { PROJECT_EXTENSION } from '../../common/api/files';
import { isBeingSearched } from '../../common/api/work-in-hand';
import type { Interpretation } from '../../common/interpretation';
import type { DetectSettings, ExportFormat } from '../../common/settings';
import { outputName } from '../jobs/output-names';
import { repairOrder, type RepairOrder } from '../projects/repair-order';

/** A clip of a batch. One that comes from a project brings its masks, its cuts, its settings and its cache. */
export interface BatchClip extends Partial<Omit<RepairOrder, 'source'>> {
  source: string;
  /** The project's source has moved or changed. */
  missing?: boolean;
  /** The project's queue holds a search of it that has not finished. */
  halfSearched?: boolean;
  interpretation?: Interpretation;
  detect?: DetectSettings;
}

export const isProject = (path: string): boolean => extname(path).toLowerCase() === `.${PROJECT_EXTENSION}`;

/** The project is closed again at once, so that it can be edited while the batch runs. */
export async function clipsOf(input: string): Promise<BatchClip[]> {
  if (!isProject(input)) return [{ source: resolve(input) }];
  const { ProjectFile } = await import('../projects/project-file');
  const { findSource } = await import('../projects/sources');
  const project = ProjectFile.open(input);
  try {
    return project.clips.all().map((clip) => {
      const found = findSource(clip, project.path);
      return {
        ...repairOrder(project, clip),
        source: found ?? clip.path,
        missing: !found,
        halfSearched: isBeingSearched(project.queue.read().jobs, clip.id),
        interpretation: clip.interpretation,
        detect: clip.detect,
      };
    });
  } finally {
    project.close();
  }
}

/** Clips of one name are numbered. The names do not depend on what the folder holds, so a second run finds the first's. */
export function outputPaths(clips: BatchClip[], folder: string, format: ExportFormat): string[] {
  const counts = new Map<string, number>();
  return clips.map(({ source }) => {
    const { stem, extension } = outputName(source, format);
    // Many disks ignore case.
    const key = stem.normalize().toLowerCase();
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return join(folder, `${stem}${count > 1 ? ` ${count}` : ''}${extension}`);
  });
}
