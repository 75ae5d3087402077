import { useState, type DragEvent, type ReactNode } from 'react';
import { showFailure } from '../notices/store';
import { openDropped } from '../project/actions';

/** The whole window takes dropped videos and projects. */
export function DropTarget({ children }: { children: ReactNode }): ReactNode {
  const [over, setOver] = useState(false);

  function onDragOver(event: DragEvent): void {
    event.preventDefault();
    setOver(event.dataTransfer.types.includes('Files'));
  }

  function onDrop(event: DragEvent): void {
    event.preventDefault();
    setOver(false);
    openDropped([...event.dataTransfer.files]).catch(showFailure);
  }

  return (
    <div className="app" onDragEnter={onDragOver} {...{ onDragOver, onDrop }}>
      {children}
      {over && (
        <div className="drop-hint" onDragLeave={() => setOver(false)}>
          Drop videos or a project to open them
        </div>
      )}
    </div>
  );
}
