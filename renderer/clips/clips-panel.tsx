import { Ellipsis, FileQuestion, Film, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { CommandButton, CommandItem } from '../commands/command-button';
import { Button } from '../controls/button';
import { Menu, MenuItem } from '../controls/menu';
import { showFailure } from '../notices/store';
import { relink, removeClip } from '../project/actions';
import { chooseClip, clipsOf, useProject } from '../project/store';
import { describeClip } from './describe';
import './clips-panel.css';

export function ClipsPanel({ clip: current }: { clip: Clip }): ReactNode {
  const clips = useProject(clipsOf);
  return (
    <>
      <div className="panel-bar row">
        <CommandButton id="clips.add" icon={Plus} variant="plain">
          Add clips
        </CommandButton>
        <span className="fill" />
        <Menu trigger={<Button variant="quiet" icon={Ellipsis} aria-label="More for clips" />}>
          <CommandItem id="clips.addFrames" />
          <CommandItem id="project.close" />
        </Menu>
      </div>
      <ul className="panel-list" aria-label="Clips">
        {clips.map((clip) => (
          <li key={clip.id} className="clip row tight">
            <button
              className="row fill"
              title={clip.path}
              aria-current={clip.id === current.id}
              onClick={() => chooseClip(clip.id)}
            >
              {clip.missing ? <FileQuestion className="danger" /> : <Film className="dim" />}
              <span className="fill">
                <span className="truncate">{clip.name}</span>
                <span className="note truncate">{clip.missing ? 'Missing' : describeClip(clip.info)}</span>
              </span>
            </button>
            <Menu trigger={<Button variant="quiet" icon={Ellipsis} aria-label={`More for ${clip.name}`} />}>
              <MenuItem onSelect={() => relink(clip).catch(showFailure)}>Relink…</MenuItem>
              <MenuItem onSelect={() => removeClip(clip).catch(showFailure)}>
                Remove from the project
              </MenuItem>
            </Menu>
          </li>
        ))}
      </ul>
      <div className="panel-foot stack">
        <CommandButton id="clips.applyTo" variant="plain">
          Apply to other clips…
        </CommandButton>
      </div>
    </>
  );
}
