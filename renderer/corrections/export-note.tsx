import { Info } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { wholePictureNotice } from '../../common/corrections';
import type { FrameRange } from '../../common/frames';
import { wholeClip } from '../playback/ranges';
import '../export/losses.css';

/** Says beforehand if an export changes more than the damage. */
export function CorrectionsNote({ clips, range }: { clips: Clip[]; range?: FrameRange | null }): ReactNode {
  const notices = clips.flatMap((clip) => {
    const notice = wholePictureNotice(clip.settings.corrections, range ?? wholeClip(clip));
    return notice ? [clips.length > 1 ? `${clip.name}: ${notice}` : notice] : [];
  });
  if (notices.length === 0) return null;
  return (
    <div className="losses" role="note">
      <Info />
      {notices.map((notice, i) => (
        <p key={i} className="message">
          {notice}
        </p>
      ))}
    </div>
  );
}
