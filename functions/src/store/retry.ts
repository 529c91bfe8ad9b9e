// Which of Firestore's errors pass, and how long to wait for them to.
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '@slotlock/core';
import { GrpcStatus, type Firestore, type Transaction } from 'firebase-admin/firestore';

const PASSING_CODES = new Set<unknown>([
  GrpcStatus.CANCELLED,
  GrpcStatus.UNKNOWN,
  GrpcStatus.DEADLINE_EXCEEDED,
  GrpcStatus.RESOURCE_EXHAUSTED,
  GrpcStatus.ABORTED,
  GrpcStatus.INTERNAL,
  GrpcStatus.UNAVAILABLE,
  GrpcStatus.UNAUTHENTICATED,
]);

const FIRST_WAIT_MS = 10;
const LONGEST_WAIT_MS = 500;
const READ_ATTEMPTS = 8;

export function isTransient(error: unknown): boolean {
  if (!(error instanceof Error) || !('code' in error)) return false;
  if (PASSING_CODES.has(error.code)) return true;
  const lostTransaction = /transaction has expired|Invalid transaction/.test(error.message);
  return error.code === GrpcStatus.INVALID_ARGUMENT && lostTransaction;
}

/**
 * Waits with full jitter. The SDK's own first wait is a second, but the transaction that aborted
 * ours is already committing, so the lock is free again within a round trip.
 */
export async function backOff(failures: number): Promise<void> {
  await sleep(Math.random() * Math.min(FIRST_WAIT_MS * 2 ** (failures - 1), LONGEST_WAIT_MS));
}

export function busy(): Refusal<'busy'> {
  const retryAfterMs = Math.round(LONGEST_WAIT_MS * (1 + Math.random()));
  return new Refusal('busy', 'The system is busy. Send the same request again in a moment.', {
    retryAfterMs,
  });
}

/**
 * When the first read of a read-only transaction fails, @google-cloud/firestore 7.11 also rejects a
 * promise of its own that nothing awaits, and Node ends the process. No public member reaches it.
 */
function handleLostStart(transaction: Transaction): void {
  const inner = transaction as unknown as { _transactionIdPromise?: Promise<unknown> };
  inner._transactionIdPromise?.catch(() => {});
}

/** Reads from one consistent moment, taking no locks. */
export async function readTogether<T>(
  db: Firestore,
  read: (transaction: Transaction) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await db.runTransaction(
        (transaction) => read(transaction).finally(() => handleLostStart(transaction)),
        { readOnly: true },
      );
    } catch (error) {
      if (!isTransient(error) || attempt === READ_ATTEMPTS) throw error;
      await backOff(attempt);
    }
  }
}
