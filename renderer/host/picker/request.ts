import { create } from 'zustand';
import type { ChosenFile, OpenPurpose, SavePurpose } from '../../../common/api/files';

export type Question =
  { mode: 'open'; purpose: OpenPurpose } | { mode: 'save'; purpose: SavePurpose; name: string };

export interface PickerRequest {
  question: Question;
  answer(files: ChosenFile[]): void;
}

export const usePickerRequest = create<PickerRequest | null>(() => null);

/** Shows the browser host's file picker. Nothing is chosen if the user cancels. */
export function pick(question: Question): Promise<ChosenFile[]> {
  usePickerRequest.getState()?.answer([]);
  return new Promise((resolve) => {
    const answer = (files: ChosenFile[]): void => {
      usePickerRequest.setState(null, true);
      resolve(files);
    };
    usePickerRequest.setState({ question, answer }, true);
  });
}
