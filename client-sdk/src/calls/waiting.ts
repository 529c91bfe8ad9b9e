import { SlotlockError } from '../errors.ts';

/** Settles as `work` does, or rejects as `aborted` if the signal fires first. */
export function unlessAborted<T>(
  work: () => Promise<T>,
  signal: AbortSignal | undefined,
  key?: string,
): Promise<T> {
  if (!signal) return work();
  return new Promise((resolve, reject) => {
    const abort = (): void =>
      reject(new SlotlockError('aborted', 'The call was aborted.', { key }, signal.reason));
    if (signal.aborted) return abort();
    signal.addEventListener('abort', abort);
    work()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', abort));
  });
}

export function sleep(ms: number, signal?: AbortSignal, key?: string): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const wait = (): Promise<void> => new Promise((wake) => (timer = setTimeout(wake, ms)));
  return unlessAborted(wait, signal, key).finally(() => clearTimeout(timer));
}

/** Doubles with each failure up to a cap. Half is random, so that clients do not return in step. */
export function backOffMs(failures: number, firstMs: number, capMs: number): number {
  return (Math.min(firstMs * 2 ** (failures - 1), capMs) * (1 + Math.random())) / 2;
}

export function retryAfterMs(error: SlotlockError): number {
  const asksToWait = error.reason === 'busy' || error.reason === 'rate_limited';
  return asksToWait ? error.details.retryAfterMs : 0;
}
