import { asSlotlockError, type SlotlockError } from '../errors.ts';
import { Deferred } from './deferred.ts';

export interface Observer<T> {
  next(value: T): void;
  fail(error: unknown): void;
}

/** Starts sending values, never before it has returned the function that stops it. */
export type Source<T> = (observer: Observer<T>) => () => void;

/** Call it to stop watching. */
export interface Subscription {
  (): void;
  /** Takes the watch's errors, which are otherwise logged. Values resume if the cause goes away. */
  catch(onError: (error: SlotlockError) => void): Subscription;
}

const MIXED = 'A read is either awaited or watched, not both. Ask the client for a second one.';

/**
 * A read that is either awaited once or watched. Nothing is requested until one is chosen.
 *
 * ```ts
 * const balance = await client.wallet.balance();
 * const off = client.wallet.balance().on(show).catch(showError);
 * ```
 */
export class Live<T> extends Deferred<T> {
  private watched = false;

  constructor(
    once: () => Promise<T>,
    private readonly source: Source<T>,
    private readonly signal?: AbortSignal,
  ) {
    super(() => (this.watched ? Promise.reject(new TypeError(MIXED)) : once()));
  }

  /** Calls `onValue` with the present value, and again whenever it differs. */
  on(onValue: (value: T) => void): Subscription {
    if (this.started && !this.watched) throw new TypeError(MIXED);
    this.watched = true;
    const { signal } = this;
    let onError = (error: SlotlockError): void => console.error('Uncaught in a watch:', error);
    let active = !signal?.aborted;
    let last: string | undefined;

    function report(fingerprint: string, deliver: () => void): void {
      if (!active || fingerprint === last) return;
      last = fingerprint;
      // In a microtask of its own, so that what the app's callback throws stays the app's.
      void Promise.resolve().then(() => active && deliver());
    }
    const observer: Observer<T> = {
      next: (value) => report(JSON.stringify([value]), () => onValue(value)),
      fail: (error) => report(String(error), () => onError(asSlotlockError(error))),
    };
    const stop = active ? this.source(observer) : undefined;

    function off(): void {
      if (!active) return;
      active = false;
      signal?.removeEventListener('abort', off);
      stop?.();
    }
    if (active) signal?.addEventListener('abort', off);
    const subscription: Subscription = Object.assign(off, {
      catch(handler: typeof onError) {
        onError = handler;
        return subscription;
      },
    });
    return subscription;
  }
}
