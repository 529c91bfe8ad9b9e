import { getAuth, onAuthStateChanged } from 'firebase/auth';
import type { CallableClient } from '../calls/client.ts';
import { newKey, prepare } from '../calls/keys.ts';
import { restoredUser } from '../calls/user.ts';
import { backOffMs, retryAfterMs } from '../calls/waiting.ts';
import { SlotlockError, asSlotlockError, invalidInput } from '../errors.ts';
import { Live, type Source } from '../reads/live.ts';
import { perUser } from '../reads/per-user.ts';
import { send } from './send.ts';
import { Shelf } from './shelf.ts';
import { onWindowEvent, type OutboxStorage } from './storage.ts';
import { QUEUEABLE, type Outbox, type OutboxItem } from './types.ts';

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 30_000;

/** Runs tasks one after another, whether or not the earlier ones fail. */
function inTurn(): <T>(task: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (task) => {
    const result = last.then(task);
    last = result.catch(() => {});
    return result;
  };
}

/**
 * Starts an outbox, which at once sends whatever the signed-in user had left in it.
 *
 * ```ts
 * const outbox = createOutbox(client, localStorageAdapter());
 * await outbox.add('createBooking', { resourceId, start, end });
 * const off = outbox.items().on(showItems);
 * ```
 */
export function createOutbox(client: CallableClient, storage: OutboxStorage): Outbox {
  const { app } = client;
  const shelfOf = (uid: string): Shelf => new Shelf(storage, app.options.projectId, uid);
  const watchers = new Set<() => void>();
  const [storing, sending] = [inTurn(), inTurn()];
  let signIn = new AbortController();
  let closed = false;
  let failures = 0;
  let retry: ReturnType<typeof setTimeout> | undefined;
  let nextFlush: Promise<void> | undefined;

  function announce(): void {
    for (const watcher of watchers) watcher();
  }

  /** Takes its turn when it is called, so that items keep the order in which they were added. */
  function withOwnShelf<T>(use: (shelf: Shelf) => Promise<T>): Promise<T> {
    const uid = getAuth(app).currentUser?.uid;
    return storing(async () => use(shelfOf(uid ?? (await restoredUser(app)).uid))).catch(
      (error: unknown) => Promise.reject(asSlotlockError(error)),
    );
  }

  function retryLater(notBeforeMs: number): void {
    const waitMs = notBeforeMs + backOffMs(++failures, FIRST_RETRY_MS, LONGEST_RETRY_MS);
    if (!closed) retry = setTimeout(flush, waitMs);
  }

  async function drain(shelf: Shelf, signal: AbortSignal): Promise<void> {
    for (;;) {
      const item = (await storing(() => shelf.items())).find(({ state }) => state === 'queued');
      if (!item || signal.aborted) return;
      const tried = await send(client, item, shelf.uid, signal);
      if (tried.state === 'queued' && signal.aborted) return;
      await storing(() => shelf.update(tried));
      announce();
      if (tried.state === 'queued') return retryLater(tried.error ? retryAfterMs(tried.error) : 0);
      failures = 0;
    }
  }

  function flush(): Promise<void> {
    return (nextFlush ??= sending(async () => {
      await getAuth(app).authStateReady();
      nextFlush = undefined;
      clearTimeout(retry);
      const user = getAuth(app).currentUser;
      if (!user || closed) return;
      // If the storage fails, the item stays queued, and sending it again is safe.
      await drain(shelfOf(user.uid), signIn.signal).catch(() => retryLater(0));
    }));
  }

  function watchShelf(shelf: Shelf): Source<OutboxItem[]> {
    return ({ next, fail }) => {
      const show = (): void => {
        storing(() => shelf.items()).then((items) => watchers.has(show) && next(items), fail);
      };
      watchers.add(show);
      show();
      return () => watchers.delete(show);
    };
  }

  let signedInUid = getAuth(app).currentUser?.uid;
  const stops = [
    onAuthStateChanged(getAuth(app), (user) => {
      if (user?.uid !== signedInUid) {
        signIn.abort();
        signIn = new AbortController();
        signedInUid = user?.uid;
      }
      void flush();
    }),
    onWindowEvent('online', flush),
    storage.onChange?.(announce),
  ];

  return {
    async add(name, input, options) {
      if (!QUEUEABLE.includes(name)) throw invalidInput('name', 'is not a call that can be queued');
      const request = prepare(name, input);
      const via = name === 'createBooking' && options?.via === 'direct' ? 'direct' : undefined;
      const id = request.key ?? newKey();
      const queuedAt = new Date().toISOString();
      const item = { id, name, request, via, queuedAt, state: 'queued' } as OutboxItem;
      const stored = await withOwnShelf(async (shelf) => {
        const earlier = await shelf.find(id);
        // A refusal does not use up a key.
        if (!earlier || earlier.state === 'refused') return shelf.append(item).then(() => item);
        if (earlier.name === name && isSame(earlier.request, request)) return earlier;
        throw new SlotlockError('key_reused', 'That key is in the outbox for another request.', {});
      });
      announce();
      void flush();
      return stored as never;
    },
    items: () =>
      new Live(
        () => withOwnShelf((shelf) => shelf.items()),
        perUser(app, async (uid) => watchShelf(shelfOf(uid))),
      ),
    remove: (id) => withOwnShelf((shelf) => shelf.remove(id)).then(announce),
    flush,
    close() {
      closed = true;
      signIn.abort();
      clearTimeout(retry);
      for (const stop of stops) stop?.();
    },
  };
}

function isSame(a: object, b: object): boolean {
  const fieldsOf = (request: object): string => JSON.stringify(Object.entries(request).sort());
  return fieldsOf(a) === fieldsOf(b);
}
