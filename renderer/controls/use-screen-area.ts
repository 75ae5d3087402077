import { useLayoutEffect, useState, type RefCallback } from 'react';
import type { Size } from '../../common/geometry';

export interface ScreenArea extends Size {
  /** The screen's pixels to a CSS pixel. */
  density: number;
}

/** An element's size, kept up as it is resized or its window moves to a screen of another density. */
export function useScreenArea<T extends Element>(): [RefCallback<T>, ScreenArea | null] {
  const [element, ref] = useState<T | null>(null);
  const [area, setArea] = useState<ScreenArea | null>(null);
  const density = area?.density;

  useLayoutEffect(() => {
    if (!element) return undefined;
    const measure = (): void => {
      const { width, height } = element.getBoundingClientRect();
      setArea({ width, height, density: devicePixelRatio });
    };
    const observer = new ResizeObserver(measure);
    const screen = matchMedia(`(resolution: ${density}dppx)`);
    observer.observe(element);
    screen.addEventListener('change', measure);
    return () => {
      observer.disconnect();
      screen.removeEventListener('change', measure);
    };
  }, [element, density]);

  return [ref, area];
}
