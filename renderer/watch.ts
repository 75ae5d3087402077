import type { StoreApi } from 'zustand';

/** Calls `listener` on each change to the store, until `signal` aborts. */
export function watch<State>(
  store: StoreApi<State>,
  signal: AbortSignal,
  listener: (state: State, previous: State) => void,
): void {
  signal.addEventListener('abort', store.subscribe(listener));
}
