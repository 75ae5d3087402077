/** Makes `ask` safe to call at any rate: one question is out at a time, and one more follows if any came meanwhile. */
export function oneAtATime(ask: () => Promise<unknown>): () => void {
  let asking = false;
  let outdated = false;
  async function run(): Promise<void> {
    outdated = asking;
    if (asking) return;
    asking = true;
    await ask().finally(() => (asking = false));
    if (outdated) await run();
  }
  return () => void run();
}
