import type { Page } from '@playwright/test';

/**
 * Milliseconds, by the page's own clock, from the first `event` that `act` causes until every selector matches
 * and the page has rendered that.
 */
export async function timeOf(page: Page, event: string, selectors: string[], act: () => Promise<unknown>) {
  const watch = await page.evaluateHandle(
    ([event, selectors]) => ({
      elapsed: new Promise<number>((resolve) => {
        const begin = () => {
          const start = performance.now();
          const afterRendering = () => setTimeout(() => resolve(performance.now() - start));
          const check = () => {
            if (!selectors.every((selector) => document.querySelector(selector))) return;
            observer.disconnect();
            // A pointer's move is delivered within the refresh that draws it.
            if (event === 'pointermove') afterRendering();
            else requestAnimationFrame(afterRendering);
          };
          const observer = new MutationObserver(check);
          observer.observe(document.body, { subtree: true, attributes: true, childList: true });
          if (selectors.length === 0) check();
        };
        addEventListener(event, begin, { once: true, capture: true });
      }),
    }),
    [event, selectors] as const,
  );
  await act();
  return watch.evaluate(({ elapsed }) => elapsed);
}

export function summary(target: number, times: number[]) {
  const sorted = [...times].sort((a, b) => a - b);
  const [median, worst] = [sorted[sorted.length >> 1], sorted.at(-1)!].map((time) => Number(time.toFixed(1)));
  return {
    'median ms': median,
    'worst ms': worst,
    'target ms': target,
    runs: times.length,
    met: median <= target,
  };
}
