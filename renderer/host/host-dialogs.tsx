import type { ReactNode } from 'react';
import { Button } from '../controls/button';
import { Dialog } from '../controls/dialog';
import { useDisconnection } from './connection';
import { FilePicker } from './picker/file-picker';
import { usePickerRequest } from './picker/request';

/** What the browser host shows in place of the system's dialogs. */
export function HostDialogs(): ReactNode {
  const disconnection = useDisconnection();
  const request = usePickerRequest();
  if (!disconnection) return request && <FilePicker {...request} />;
  return (
    <Dialog
      title="The connection is lost"
      description={disconnection.message}
      actions={<Button onClick={() => location.reload()}>Try again</Button>}
      onClose={() => {}}
    />
  );
}
