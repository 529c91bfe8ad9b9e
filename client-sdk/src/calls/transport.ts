import type { CallableName, ResultOf } from '@slotlock/core/contract/callables';
import type { FirebaseApp } from 'firebase/app';
import { getFunctions, httpsCallable } from 'firebase/functions';
import { fromCallable, isWorthRetrying } from './failures.ts';
import type { Input } from './input.ts';
import { prepare } from './keys.ts';
import { currentUser, restoredUser } from './user.ts';
import { backOffMs, retryAfterMs, sleep, unlessAborted } from './waiting.ts';

interface RetryOptions {
  /** Tries in all, for timeouts, lost answers and `busy`. Default 5. */
  attempts?: number;
  /** How long each try waits for its answer. Default 30,000, and 70,000 for bulk work. */
  timeoutMs?: number;
}

export interface ClientOptions extends RetryOptions {
  /** Where the functions are deployed, or their custom domain. Default `us-central1`. */
  region?: string;
}

export interface CallOptions extends RetryOptions {
  /** Stops the waiting and the retries. A request already sent may still take effect. */
  signal?: AbortSignal;
  /** Rejects as `signed_out` rather than send as anyone but this user. */
  uid?: string;
}

export type Call = <N extends CallableName>(
  name: N,
  request: Input<N>,
  options?: CallOptions,
) => Promise<ResultOf<N>>;

/** These may use all of a function's minute. */
const BULK = /^(audit|rebuildLocks|previewImport|importBookings|export.*|getOverview)$/;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 8000;

export function createCall(app: FirebaseApp, defaults: ClientOptions): Call {
  return async <N extends CallableName>(name: N, input: Input<N>, options: CallOptions = {}) => {
    const { signal, attempts = defaults.attempts ?? 5 } = options;
    const timeout = options.timeoutMs ?? defaults.timeoutMs ?? (BULK.test(name) ? 70_000 : 30_000);
    const request = prepare(name, input);
    const { key } = request;
    const user = await unlessAborted(() => restoredUser(app, options.uid), signal, key);
    const functions = getFunctions(app, defaults.region);
    const send = httpsCallable<unknown, ResultOf<N>>(functions, name, { timeout });

    for (let attempt = 1; ; attempt++) {
      try {
        // The Functions SDK would hide a failed token refresh, and call as nobody.
        await unlessAborted(() => user.getIdToken(), signal, key);
        // It also picks the user a few microtasks after it is called. In a task of their own, no
        // sign-in can come between that and this check.
        if (options.uid !== undefined) await sleep(0, signal, key);
        currentUser(app, user.uid);
        return (await unlessAborted(() => send(request), signal, key)).data;
      } catch (thrown) {
        const error = fromCallable(thrown, name, key);
        if (!(attempt < attempts && isWorthRetrying(error))) throw error;
        const waitMs = backOffMs(attempt, FIRST_RETRY_MS, LONGEST_RETRY_MS);
        await sleep(retryAfterMs(error) + waitMs, signal, key);
      }
    }
  };
}
