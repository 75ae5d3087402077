import type { Failure, FailureReport } from '../failure';

export type Request =
  { kind: 'call'; id: number; name: string; input: unknown } | { kind: 'cancel'; id: number };

export type Reply =
  | { kind: 'update' | 'result'; id: number; value: unknown }
  | { kind: 'failure'; id: number; failure: FailureReport };

/** One end of any transport that keeps order and carries plain data and Uint8Arrays. */
export interface Channel {
  send(message: Request | Reply): void;
  onMessage(listener: (message: unknown) => void): void;
  onClose(listener: (reason: Failure) => void): void;
}
