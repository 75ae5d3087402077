import { Ellipsis, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Clip } from '../../common/api/state';
import { CommandButton, CommandItem } from '../commands/command-button';
import { Button } from '../controls/button';
import { Menu } from '../controls/menu';
import { clipsOf, useProject } from '../project/store';
import { ClipRow } from './clip-row';
import { InterpretationPanel } from './interpretation-panel';
import './clips-panel.css';

export function ClipsPanel({ clip: current }: { clip: Clip }): ReactNode {
  const clips = useProject(clipsOf);
  return (
    <>
      <div className="panel-bar row">
        <CommandButton id="clips.add" icon={Plus} variant="primary">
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
          <ClipRow key={clip.id} clip={clip} current={clip.id === current.id} />
        ))}
      </ul>
      <InterpretationPanel clip={current} />
      <div className="panel-foot stack">
        <CommandButton id="clips.applyTo" variant="plain">
          Apply to other clips…
        </CommandButton>
      </div>
    </>
  );
}
