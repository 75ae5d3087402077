import { Ellipsis, FileQuestion, Film } from 'lucide-react';
import { useCallback, useEffect, useState, type ReactNode } from 'react';
import type { Clip, ClipContents, Job } from '../../common/api/state';
import { isUnfinished } from '../../common/api/work-in-hand';
import { Button } from '../controls/button';
import { formatCount } from '../controls/format';
import { Menu, MenuItem } from '../controls/menu';
import { PictureCanvas } from '../controls/picture-canvas';
import { useAnswer } from '../controls/use-answer';
import { host } from '../host';
import { showFailure } from '../notices/store';
import { relink, removeClip } from '../project/actions';
import { chooseClip, jobsOf, useProject } from '../project/store';
import { describeStatus } from '../queue/describe';
import { describeClip } from './describe';

const THUMBNAIL_HEIGHT = 90;

function Thumbnail({ clip: { id, missing, info } }: { clip: Clip }): ReactNode {
  // Tapes and reels start with black or a leader.
  const frame = Math.floor(info.frameCount / 4);
  const { value } = useAnswer(
    useCallback(
      async (signal) =>
        missing
          ? null
          : host.call('viewer.thumbnail', { clipId: id, frame, height: THUMBNAIL_HEIGHT }, { signal }),
      [id, frame, missing],
    ),
  );
  const standIn = missing ? <FileQuestion className="danger" /> : <Film className="dim" />;
  return <span className="thumbnail">{value ? <PictureCanvas picture={value} aria-hidden /> : standIn}</span>;
}

function describeContents({ drawn, found, unreviewed }: ClipContents): string {
  const toReview = unreviewed > 0 && `${unreviewed.toLocaleString('en')} to review`;
  const parts = [
    drawn > 0 && formatCount(drawn, 'mask'),
    toReview || (found > 0 && formatCount(found, 'finding')),
  ];
  return parts.filter(Boolean).join(' · ') || 'Nothing marked';
}

/** The job at work on a clip; or else its last, if that failed or wrote a file. */
function jobOfNote(jobs: Job[]): Job | undefined {
  const last = jobs.at(-1);
  const ended = last?.status === 'failed' || (last?.status === 'done' && last.output) ? last : undefined;
  return jobs.find(({ status }) => status === 'running') ?? jobs.find(isUnfinished) ?? ended;
}

function Status({ clip }: { clip: Clip }): ReactNode {
  const job = useProject((state) => jobOfNote(jobsOf(state).filter(({ clipId }) => clipId === clip.id)));
  const paused = useProject(({ app }) => app?.project?.queuePaused ?? false);
  const edits = useProject(({ app }) => app?.project?.edits);
  const [contents, setContents] = useState<ClipContents>();
  const idle = !job;
  useEffect(() => {
    // A clip that has just been removed has no status to show.
    if (idle) host.call('clips.contents', { clipId: clip.id }).then(setContents, () => {});
  }, [clip.id, clip.detect, edits, idle]);

  const text = clip.missing
    ? 'Missing'
    : job
      ? describeStatus(job, paused)
      : contents
        ? describeContents(contents)
        : '…';
  return (
    <span
      className="note truncate figures status"
      data-status={clip.missing ? 'failed' : job?.count === 0 ? 'idle' : job?.status}
    >
      {text}
    </span>
  );
}

export function ClipRow({ clip, current }: { clip: Clip; current: boolean }): ReactNode {
  return (
    <li className="clip row tight">
      <button
        className="row fill"
        title={`${clip.path}\n${describeClip(clip.info)}`}
        aria-current={current}
        onClick={() => chooseClip(clip.id)}
      >
        <Thumbnail clip={clip} />
        <span className="fill">
          <span className="truncate">{clip.name}</span>
          <span className="note truncate">{describeClip(clip.info)}</span>
          <Status clip={clip} />
        </span>
      </button>
      <Menu trigger={<Button variant="quiet" icon={Ellipsis} aria-label={`More for ${clip.name}`} />}>
        <MenuItem onSelect={() => relink(clip).catch(showFailure)}>Relink…</MenuItem>
        <MenuItem onSelect={() => removeClip(clip).catch(showFailure)}>Remove from the project</MenuItem>
      </Menu>
    </li>
  );
}
