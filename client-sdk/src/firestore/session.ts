import { isRefusal } from '@slotlock/core/refusal';
import { isTimestampField } from '@slotlock/core/stored';
import type { FirebaseApp } from 'firebase/app';
import {
  getFirestore,
  type DocumentSnapshot,
  type Firestore,
  type FirestoreError,
  type Timestamp,
} from 'firebase/firestore';
import { SlotlockError, asSlotlockError, invalidInput, signedOut } from '../errors.ts';
import type { Source } from '../reads/live.ts';
import { fromRefusal } from '../refusals.ts';

export interface Session {
  db: Firestore;
  uid: string;
}

export function sessionOf(app: FirebaseApp, uid: string): Session {
  return { db: getFirestore(app), uid };
}

export function decode<Stored>(snapshot: DocumentSnapshot): Stored {
  const fields = { ...snapshot.data(), id: snapshot.id } as Record<string, unknown>;
  for (const name of Object.keys(fields).filter(isTimestampField)) {
    fields[name] = Math.floor((fields[name] as Timestamp).toMillis());
  }
  return fields as Stored;
}

/** An id that is about to become one segment of a path. */
export function checkId(id: unknown, path: string): string {
  if (typeof id === 'string' && /^(?!\.\.?$|__.*__$)[^/]{1,128}$/s.test(id)) return id;
  throw invalidInput(path, id === undefined ? 'is required' : 'must be an id, with no "/"');
}

/** Not by `instanceof`, which is false for Firestore's errors. */
function isFirestoreError(error: unknown): error is FirestoreError {
  return error instanceof Error && error.name === 'FirebaseError';
}

export function isDenial(error: unknown): boolean {
  return isFirestoreError(error) && error.code === 'permission-denied';
}

/** What Firestore or core threw, in the client's terms. */
export function explain(error: unknown): SlotlockError {
  if (isRefusal(error)) return fromRefusal(error);
  if (!isFirestoreError(error)) return asSlotlockError(error);
  const { code, message } = error;
  if (isDenial(error))
    return new SlotlockError('forbidden', 'Only staff may read that.', {}, error);
  if (code === 'unauthenticated') return signedOut();
  if (code === 'unavailable' || code === 'deadline-exceeded') {
    return new SlotlockError('unreachable', 'Firestore cannot be reached.', {}, error);
  }
  if (code === 'invalid-argument') {
    return new SlotlockError('invalid_input', message, { path: '' }, error);
  }
  const lacksIndex = code === 'failed-precondition' && /index/i.test(message);
  return new SlotlockError(lacksIndex ? 'missing_index' : 'internal', message, {}, error);
}

export function explained<T>(source: Source<T>): Source<T> {
  return ({ next, fail }) => {
    try {
      return source({ next, fail: (error) => fail(explain(error)) });
    } catch (error) {
      throw explain(error);
    }
  };
}
