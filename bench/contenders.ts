// The functions that the benchmark serves: Slotlock's, and the three usual recipes beside them.
// The recipes do the least that is correct. They read no resource and write no key record or history.
import { setTimeout as sleep } from 'node:timers/promises';
import { DAY_MS } from '@slotlock/core';
import { GrpcStatus, getFirestore, type Transaction } from 'firebase-admin/firestore';
import { HttpsError, onCall } from 'firebase-functions/v2/https';

export * from '@slotlock/functions';

/** Full jitter: each wait is random, up to a bound that doubles from `firstMs` to `longestMs`. */
export interface BackOff {
  firstMs: number;
  longestMs: number;
}

interface Wanted {
  resourceId: string;
  customerId: string;
  startMs: number;
  endMs: number;
}

const db = getFirestore();
const taken = (): HttpsError =>
  new HttpsError('already-exists', 'That time is taken.', { reason: 'slot_taken' });

async function queryThenInsert(transaction: Transaction, wanted: Wanted): Promise<void> {
  const overlapping = db
    .collection('bookings')
    .where('resourceId', '==', wanted.resourceId)
    .where('startMs', '<', wanted.endMs)
    .where('endMs', '>', wanted.startMs)
    .orderBy('startMs')
    .limit(1);
  if (!(await transaction.get(overlapping)).empty) throw taken();
  transaction.create(db.collection('bookings').doc(), wanted);
}

async function lockTheDay(transaction: Transaction, wanted: Wanted): Promise<void> {
  const { resourceId, startMs, endMs } = wanted;
  const lock = db.doc(`days/${resourceId}_${Math.floor(startMs / DAY_MS)}`);
  const spans: Pick<Wanted, 'startMs' | 'endMs'>[] =
    (await transaction.get(lock)).get('spans') ?? [];
  if (spans.some((span) => span.startMs < endMs && startMs < span.endMs)) throw taken();
  transaction.set(lock, { spans: [...spans, { startMs, endMs }] });
  transaction.create(db.collection('bookings').doc(), wanted);
}

const isAborted = (error: unknown): boolean =>
  (error as { code?: unknown }).code === GrpcStatus.ABORTED;

/** With a `backOff` in the request it retries until it succeeds, and otherwise as the SDK does. */
function recipe(book: typeof queryThenInsert): unknown {
  return onCall<{ resourceId: string; start: string; end: string; backOff?: BackOff }>(
    async ({ auth, data: { resourceId, start, end, backOff } }) => {
      if (!auth) throw new HttpsError('unauthenticated', 'Sign in first.');
      const [startMs, endMs] = [Date.parse(start), Date.parse(end)];
      const wanted = { resourceId, customerId: auth.uid, startMs, endMs };
      const options = backOff && { maxAttempts: 1 };
      for (let failures = 0; ; failures++) {
        try {
          await db.runTransaction((transaction) => book(transaction, wanted), options);
          return { booking: wanted };
        } catch (error) {
          if (!isAborted(error)) throw error;
          if (!backOff) throw new HttpsError('aborted', 'Contention.', { reason: 'contention' });
          await sleep(Math.random() * Math.min(backOff.firstMs * 2 ** failures, backOff.longestMs));
        }
      }
    },
  );
}

export const bookByQuery = recipe(queryThenInsert);
export const bookByDayLock = recipe(lockTheDay);
