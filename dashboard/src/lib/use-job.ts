import { useEffect, useRef, useState } from 'react';
import { requireOnline, useRefresh } from '../backend/requests.ts';

export interface Job<Progress> {
  progress?: Progress;
  state: 'idle' | 'running' | 'stopped' | 'done';
  error: Error | null;
  start(work: (signal: AbortSignal) => AsyncIterable<Progress>): void;
  stop(): void;
}

/** Work of many calls that reports as it goes. Leaving the page stops it. */
export function useJob<Progress>(): Job<Progress> {
  const refresh = useRefresh();
  const [job, setJob] = useState<Omit<Job<Progress>, 'start' | 'stop'>>({
    state: 'idle',
    error: null,
  });
  const running = useRef<AbortController>(null);
  const stop = () => running.current?.abort();
  useEffect(() => stop, []);

  async function run(work: Parameters<Job<Progress>['start']>[0]): Promise<void> {
    const { signal } = (running.current = new AbortController());
    setJob({ state: 'running', error: null });
    try {
      requireOnline();
      for await (const progress of work(signal))
        setJob({ state: 'running', error: null, progress });
      setJob((last) => ({ ...last, state: 'done' }));
    } catch (error) {
      setJob((last) => ({
        ...last,
        state: 'stopped',
        error: signal.aborted ? null : (error as Error),
      }));
    }
    running.current = null;
    refresh();
  }
  return { ...job, stop, start: (work) => void (running.current ?? run(work)) };
}
