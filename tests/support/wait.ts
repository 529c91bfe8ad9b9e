import { setTimeout as sleep } from 'node:timers/promises';

/** Tries `check` until it neither throws nor returns `false`, and gives its result. */
export async function eventually<T>(check: () => T | Promise<T>, timeoutMs = 30_000): Promise<T> {
  const deadlineMs = Date.now() + timeoutMs;
  for (;;) {
    try {
      const result = await check();
      if (result === false) throw new Error(`Still false after ${timeoutMs} ms: ${check}`);
      return result;
    } catch (error) {
      if (Date.now() >= deadlineMs) throw error;
    }
    await sleep(50);
  }
}
