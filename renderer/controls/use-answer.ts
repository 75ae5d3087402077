import { useEffect, useState } from 'react';
import { reportOf } from '../../common/failure';

export interface Answer<T> {
  value?: T;
  failure?: string;
}

/** What `ask` gives; empty while it is at work. It is asked again whenever it is a new function. */
export function useAnswer<T>(ask: (signal: AbortSignal) => Promise<T>): Answer<T> {
  const [answered, setAnswered] = useState<Answer<T> & { ask?: typeof ask }>({});
  useEffect(() => {
    const controller = new AbortController();
    const settle = (answer: Answer<T>): void => {
      if (!controller.signal.aborted) setAnswered({ ...answer, ask });
    };
    ask(controller.signal).then(
      (value) => settle({ value }),
      (error) => settle({ failure: reportOf(error).message }),
    );
    return () => controller.abort();
  }, [ask]);
  return answered.ask === ask ? answered : {};
}
