import type { ReactNode } from 'react';
import { create } from 'zustand';
import { describeWorkInHand } from '../../common/api/work-in-hand';
import { Button } from '../controls/button';
import { Dialog } from '../controls/dialog';
import { useNotices } from '../notices/store';
import { useProject } from './store';

const useQuestion = create<{ text: string; answer(leave: boolean): void } | null>(() => null);

/** Asks before the open project is left while work runs on it. True if none does, or if the user agrees. */
export async function mayLeaveProject(): Promise<boolean> {
  const project = useProject.getState().app?.project;
  const [task] = useNotices.getState().tasks;
  const text =
    describeWorkInHand(project) ?? (project && task && `${task.label} is not finished, and would be lost.`);
  if (!text) return true;
  const leave = await new Promise<boolean>((answer) => useQuestion.setState({ text, answer }, true));
  useQuestion.setState(null, true);
  return leave;
}

export function LeaveDialog(): ReactNode {
  const question = useQuestion();
  if (!question) return null;
  const stay = (): void => question.answer(false);
  return (
    <Dialog
      title="Stop the work on this project?"
      description={question.text}
      onClose={stay}
      actions={
        <>
          <Button variant="primary" onClick={stay}>
            Keep working
          </Button>
          <Button onClick={() => question.answer(true)}>Stop and close</Button>
        </>
      }
    />
  );
}
