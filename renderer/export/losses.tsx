import { CircleAlert, CircleCheck, LoaderCircle, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { reportOf } from '../../common/failure';
import type { ExportSettings } from '../../common/settings';
import type { Answer } from '../controls/use-answer';
import { host } from '../host';
import './losses.css';

/** Among several clips, one that cannot be read is a line of the list, and does not hold up the rest. */
export async function lossesOf(
  clips: Clip[],
  settings: ExportSettings,
  signal: AbortSignal,
): Promise<string[]> {
  const ask = ({ id }: Clip): Promise<string[]> =>
    host.call('queue.exportLosses', { clipId: id, settings }, { signal });
  if (clips.length === 1) return ask(clips[0]);
  const losses: string[] = [];
  for (const clip of clips) {
    const own = await ask(clip).catch((error) => [reportOf(error).message]);
    losses.push(...own.map((loss) => `${clip.name}: ${loss}`));
  }
  return losses;
}

export function Losses({ value: losses, failure }: Answer<string[]>): ReactNode {
  const [icon, title] = failure
    ? [<CircleAlert className="danger" />, failure]
    : !losses
      ? [<LoaderCircle className="spin" />, 'Checking what this format can keep…']
      : losses.length > 0
        ? [<TriangleAlert className="warning" />, 'This format cannot keep everything']
        : [<CircleCheck className="kept" />, 'Timing, colour, sound and metadata are all kept.'];
  return (
    <div className="losses" role="status">
      {icon}
      <p className="message">{title}</p>
      {losses?.map((loss, i) => (
        <p key={i} className="dim message">
          {loss}
        </p>
      ))}
    </div>
  );
}
