import { create } from 'zustand';
import { reportOf } from '../../common/failure';
import type { Progress } from '../../common/reports';
import type { CallOptions } from '../../common/rpc/contract';

export interface Notice {
  text: string;
  failed: boolean;
  action?: { label: string; run(): unknown };
}

/** Work that the user is waiting for. */
export interface Task {
  label: string;
  progress: Progress | null;
  controller: AbortController;
}

const NOTICE_MS = 8000;
const OFFER_MS = 30_000;
const MOST_NOTICES = 3;

export const useNotices = create(() => ({ notices: [] as Notice[], tasks: [] as Task[] }));

export function dismiss(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((other) => other !== notice) }));
}

/** A failure stays until it is dismissed. Any other notice goes when the next comes, or after a while. */
export function notify(text: string, { failed = false, action }: Partial<Omit<Notice, 'text'>> = {}): void {
  const notice = { text, failed, action };
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((other) => other.failed && other.text !== text), notice].slice(-MOST_NOTICES),
  }));
  if (!failed) setTimeout(() => dismiss(notice), action ? OFFER_MS : NOTICE_MS);
}

export function showFailure(error: unknown): void {
  const { code, message } = reportOf(error);
  if (code !== 'cancelled') notify(message, { failed: true });
}

/** Shows `work` with its progress and a way to cancel it. */
export async function runTask<T>(
  label: string,
  work: (options: CallOptions<Progress>) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const change = (edit: (tasks: Task[]) => Task[]): void =>
    useNotices.setState(({ tasks }) => ({ tasks: edit(tasks) }));
  const onUpdate = (progress: Progress): void =>
    change((tasks) => tasks.map((task) => (task.controller === controller ? { ...task, progress } : task)));

  change((tasks) => [...tasks, { label, progress: null, controller }]);
  try {
    return await work({ signal: controller.signal, onUpdate });
  } finally {
    change((tasks) => tasks.filter((task) => task.controller !== controller));
  }
}
