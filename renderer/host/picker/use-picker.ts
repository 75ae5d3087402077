import { useCallback, useEffect, useState } from 'react';
import { CHOICES, type FolderEntry, type FolderListing } from '../../../common/api/files';
import { reportOf, type FailureReport } from '../../../common/failure';
import { host } from '../connection';
import type { PickerRequest } from './request';

interface Picker {
  listing: FolderListing | null;
  name: string;
  selected: FolderEntry[];
  problem: FailureReport | null;
  type(name: string): void;
  select(entries: FolderEntry[]): void;
  browse(path: string): void;
  /** Goes into a folder, or chooses a file. */
  activate(entry: FolderEntry): void;
  confirm(): void;
}

/** The picker opens where it was last left, for anything but a project. */
let lastFolder: string | undefined;

/** What was typed may be a name in the folder shown, or a whole path. */
const pathOf = (typed: string, folder: string): string =>
  /^([/\\]|\w:[/\\])/.test(typed) ? typed : `${folder}/${typed}`;

export function usePicker({ question, answer }: PickerRequest): Picker {
  const { purpose } = question;
  const saving = question.mode === 'save';
  const [listing, setListing] = useState<FolderListing | null>(null);
  const [name, setName] = useState(saving ? question.name : '');
  const [selected, setSelected] = useState<FolderEntry[]>([]);
  const [problem, setProblem] = useState<FailureReport | null>(null);

  const list = useCallback((path?: string) => host.call('picker.list', { purpose, path }), [purpose]);
  const [start] = useState(() => (purpose === 'project' ? list() : list(lastFolder).catch(() => list())));
  const complain = (error: unknown): void => setProblem(reportOf(error));
  useEffect(() => void start.then(setListing, complain), [start]);

  function show(next: FolderListing): void {
    if (purpose !== 'project') lastFolder = next.path;
    setListing(next);
    setSelected([]);
    setProblem(null);
    if (!saving) setName('');
  }

  async function choose(paths: string[]): Promise<void> {
    if (question.mode === 'open')
      return answer(await host.call('picker.open', { purpose: question.purpose, paths }));
    const [, folder, name] = /^(.*[/\\])(.*)$/s.exec(paths[0]) ?? [];
    // The question about replacing is on the screen, and confirming again answers it.
    const replace = problem?.code === 'file-exists';
    answer([await host.call('picker.save', { purpose: question.purpose, folder, name, replace })]);
  }

  async function confirm(): Promise<void> {
    const { path: here } = listing ?? (await start);
    const typed = name ? [pathOf(name, here)] : [];
    const paths = saving || selected.length === 0 ? typed : selected.map(({ path }) => path);
    if (CHOICES[purpose].picks === 'folder') return choose(paths.length > 0 ? paths : [here]);
    if (paths.length === 0) return;
    const folder = paths.length === 1 && (await list(paths[0]).catch(() => null));
    if (!folder) return choose(paths);
    show(folder);
    if (saving) setName(question.name);
  }

  function type(typed: string): void {
    setName(typed);
    setSelected([]);
    setProblem(null);
  }

  function select(entries: FolderEntry[]): void {
    setSelected(entries);
    setProblem(null);
    if (!saving) setName(entries.map((entry) => entry.name).join(', '));
    else if (entries[0]?.size !== null) setName(entries[0]?.name ?? name);
  }

  const browse = (path: string): void => void list(path).then(show, complain);
  return {
    ...{ listing, name, selected, problem, type, select, browse },
    activate: ({ path, size }) => (size === null ? browse(path) : void choose([path]).catch(complain)),
    confirm: () => void confirm().catch(complain),
  };
}
