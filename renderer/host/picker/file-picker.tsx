import { ArrowUp, Folder } from 'lucide-react';
import { useId, useState, type ReactNode } from 'react';
import { CHOICES, SAVE_TITLES, type FolderEntry } from '../../../common/api/files';
import { Button } from '../../controls/button';
import { Dialog } from '../../controls/dialog';
import { EntryList } from './entry-list';
import './file-picker.css';
import type { PickerRequest } from './request';
import { usePicker } from './use-picker';

export function FilePicker(request: PickerRequest): ReactNode {
  const { question, answer } = request;
  const { listing, name, selected, problem, ...picker } = usePicker(request);
  const [showAll, setShowAll] = useState(false);
  const form = useId();

  const { title, picks, filter } = CHOICES[question.purpose];
  const saving = question.mode === 'save';
  const isOffered = ({ name, size }: FolderEntry): boolean =>
    size === null ||
    showAll ||
    !!filter?.extensions.some((extension) => name.toLowerCase().endsWith(`.${extension}`));
  const entries = listing?.entries.filter(isOffered) ?? [];
  const replacing = problem?.code === 'file-exists';
  const verb = saving ? 'Save' : picks === 'folder' ? 'Choose folder' : 'Open';
  const cancel = (): void => answer([]);

  const actions = (
    <>
      <label className="row fill dim">
        <input type="checkbox" checked={showAll} onChange={(event) => setShowAll(event.target.checked)} />
        Show all files
      </label>
      <Button onClick={cancel}>Cancel</Button>
      <Button variant="primary" type="submit" form={form} disabled={!name && picks !== 'folder'}>
        {replacing ? 'Replace' : verb}
      </Button>
    </>
  );

  return (
    <Dialog
      title={saving ? SAVE_TITLES[question.purpose] : title}
      width={720}
      actions={actions}
      onClose={cancel}
    >
      <form
        id={form}
        className="picker"
        onSubmit={(event) => {
          event.preventDefault();
          picker.confirm();
        }}
      >
        <nav aria-label="Places">
          {listing?.places.map((place) => (
            <Button
              key={place.path}
              variant="quiet"
              icon={Folder}
              title={place.path}
              aria-pressed={place.path === listing.path}
              onClick={() => picker.browse(place.path)}
            >
              <span className="truncate">{place.name}</span>
            </Button>
          ))}
        </nav>
        <div className="row">
          <Button
            variant="quiet"
            icon={ArrowUp}
            aria-label="Up one folder"
            disabled={!listing?.parent}
            onClick={() => listing?.parent && picker.browse(listing.parent)}
          />
          <span className="truncate dim" title={listing?.path}>
            {listing?.path}
          </span>
        </div>
        {entries.length > 0 ? (
          <EntryList
            key={`${listing?.path} ${showAll}`}
            entries={entries}
            selected={selected}
            multiple={!saving && picks === 'files'}
            onSelect={picker.select}
            onActivate={picker.activate}
          />
        ) : (
          <p className="picker-entries empty dim">
            {listing ? 'Nothing to show in this folder.' : 'Reading…'}
          </p>
        )}
        <label className="row">
          Name
          <input
            className="input fill"
            autoFocus
            spellCheck={false}
            placeholder="A name, or a whole path"
            value={name}
            onChange={(event) => picker.type(event.target.value)}
          />
        </label>
        {problem ? (
          <p className="picker-problem" role="alert">
            {problem.message} {replacing && 'Replace it?'}
          </p>
        ) : (
          <p className="dim">For any other folder, name a file in it when you start Lacuna.</p>
        )}
      </form>
    </Dialog>
  );
}
