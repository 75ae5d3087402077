import type { ReactNode } from 'react';
import { COMMANDS, type Menu } from '../../common/commands';
import { Button } from '../controls/button';
import { Dialog } from '../controls/dialog';
import { closeDialog } from '../shell/store';
import { describeKeys } from './keys';
import './keys-dialog.css';

/** In an order that fills four columns evenly. */
const SECTIONS: Menu[] = ['Tools', 'Restore', 'Playback', 'Help', 'View', 'Edit', 'File'];

export function KeysDialog(): ReactNode {
  return (
    <Dialog
      title="Keyboard shortcuts"
      width={1160}
      onClose={closeDialog}
      actions={<Button onClick={closeDialog}>Close</Button>}
    >
      <div className="key-sheet" tabIndex={0} role="group" aria-label="Shortcuts">
        {SECTIONS.map((name) => (
          <section key={name}>
            <h3>{name}</h3>
            <dl>
              {COMMANDS.filter(({ menu, keys }) => menu === name && keys.length > 0).map(
                ({ id, label, keys }) => (
                  <div key={id} className="row">
                    <dt className="fill truncate dim">{label.replace('…', '')}</dt>
                    <dd className="row tight">
                      {keys.map((key) => (
                        <kbd key={key}>{describeKeys(key)}</kbd>
                      ))}
                    </dd>
                  </div>
                ),
              )}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
