// What each part of the audit reads. What counts as a violation is in `core`.
import { parseLockId, type Violation } from '@slotlock/core';
import type { StoredAccount, StoredBooking, StoredEntry } from '@slotlock/core';
import type { StoredLock, StoredResource } from '@slotlock/core';
import { checkAccount, checkBooking, checkEntry, checkLock } from '@slotlock/core/audit';
import { AggregateField, FieldPath } from 'firebase-admin/firestore';
import type {
  Firestore,
  Query,
  QueryDocumentSnapshot,
  Transaction,
} from 'firebase-admin/firestore';
import { decode } from '../store/codec.ts';
import { isDocumentId, whereEqual } from '../store/paging.ts';

interface Scope {
  db: Firestore;
  transaction: Transaction;
  resourceId?: string;
  /** Where the previous page ended; empty at the start. */
  after: string;
}

/** Checks one page. `last` is absent when there is no further one. */
export type Phase = (
  scope: Scope,
) => Promise<{ violations: Violation[]; checked: number; last?: string }>;

const MAX_DISJUNCTIONS = 30;
/** Few locks, because each brings every booking of its day. */
const PAGE_SIZES = { locks: 30, bookings: 300, accounts: 100, entries: 500 };

async function nextPage(
  { transaction, after }: Scope,
  query: Query,
  size: number,
): Promise<{ docs: QueryDocumentSnapshot[]; last?: QueryDocumentSnapshot }> {
  const ordered = query.orderBy(FieldPath.documentId()).limit(size);
  const { docs } = await transaction.get(after ? ordered.startAfter(after) : ordered);
  return { docs, last: docs[size - 1] };
}

/** Those of the documents that exist, by id. */
async function existing<T extends { id: string }>(
  { db, transaction }: Scope,
  collection: string,
  ids: unknown[],
): Promise<Map<string, T>> {
  const references = [...new Set(ids)]
    .filter(isDocumentId)
    .map((id) => db.doc(`${collection}/${id}`));
  const found = references.length ? await transaction.getAll(...references) : [];
  return new Map(found.filter((one) => one.exists).map((one) => [one.id, decode<T>(one)]));
}

async function whereAny(
  { transaction }: Scope,
  query: Query,
  [field, operator, values]: [string, 'in' | 'array-contains-any', string[]],
): Promise<QueryDocumentSnapshot[]> {
  const queries: Query[] = [];
  for (let at = 0; at < values.length; at += MAX_DISJUNCTIONS) {
    queries.push(query.where(field, operator, values.slice(at, at + MAX_DISJUNCTIONS)));
  }
  const results = await Promise.all(queries.map((part) => transaction.get(part)));
  return results.flatMap((result) => result.docs);
}

/** The host app may have collections of its own called `entries`. */
function ledgerEntries(docs: QueryDocumentSnapshot[]): (StoredEntry & { customerId: string })[] {
  return docs.flatMap((stored) => {
    const customerId = /^accounts\/([^/]+)\/entries\/[^/]+$/.exec(stored.ref.path)?.[1];
    return customerId ? { ...decode<StoredEntry>(stored), customerId } : [];
  });
}

export const auditLocks: Phase = async (scope) => {
  const { db, resourceId } = scope;
  let query: Query = db.collection('locks');
  if (resourceId !== undefined) {
    // A day is digits, and ":" sorts after them.
    query = query
      .where(FieldPath.documentId(), '>', `${resourceId}_`)
      .where(FieldPath.documentId(), '<', `${resourceId}_:`);
  }
  const { docs, last } = await nextPage(scope, query, PAGE_SIZES.locks);
  const ids = docs.map((stored) => stored.id);
  const resourceOf = (id: string): string => parseLockId(id).resourceId;
  const [resources, named] = await Promise.all([
    existing<StoredResource>(scope, 'resources', ids.map(resourceOf)),
    whereAny(scope, db.collection('bookings'), ['lockIds', 'array-contains-any', ids]),
  ]);
  const bookings = named.map((stored) => decode<StoredBooking>(stored));
  const violations = docs.flatMap((stored) =>
    checkLock(
      decode<StoredLock>(stored),
      bookings.filter((booking) => booking.lockIds.includes(stored.id)),
      resources.get(resourceOf(stored.id)),
    ),
  );
  return { violations, checked: docs.length + bookings.length, last: last?.id };
};

export const auditBookings: Phase = async (scope) => {
  const { db, resourceId } = scope;
  const query = whereEqual(db.collection('bookings'), { resourceId });
  const { docs, last } = await nextPage(scope, query, PAGE_SIZES.bookings);
  const bookings = docs.map((stored) => decode<StoredBooking>(stored));
  const [locks, found] = await Promise.all([
    existing<StoredLock>(
      scope,
      'locks',
      bookings.flatMap((booking) => booking.lockIds),
    ),
    whereAny(scope, db.collectionGroup('entries'), ['bookingId', 'in', docs.map(({ id }) => id)]),
  ]);
  const entries = ledgerEntries(found);
  const violations = bookings.flatMap((booking) =>
    checkBooking(
      booking,
      locks,
      entries.filter(
        (one) => one.bookingId === booking.id && one.customerId === booking.customerId,
      ),
    ),
  );
  return { violations, checked: docs.length, last: last?.id };
};

export const auditAccounts: Phase = async (scope) => {
  const { docs, last } = await nextPage(
    scope,
    scope.db.collection('accounts'),
    PAGE_SIZES.accounts,
  );
  const checks = docs.map(async (stored) => {
    const sum = stored.ref.collection('entries').aggregate({ total: AggregateField.sum('amount') });
    const { total } = (await scope.transaction.get(sum)).data();
    return checkAccount(decode<StoredAccount>(stored), total);
  });
  return { violations: (await Promise.all(checks)).flat(), checked: docs.length, last: last?.id };
};

/** Finds what the other phases cannot: entries whose account or booking is gone. */
export const auditEntries: Phase = async (scope) => {
  const query = scope.db.collectionGroup('entries');
  const { docs, last } = await nextPage(scope, query, PAGE_SIZES.entries);
  const entries = ledgerEntries(docs);
  const ids = (field: 'customerId' | 'bookingId'): unknown[] => entries.map((one) => one[field]);
  const [accounts, bookings] = await Promise.all([
    existing<StoredAccount>(scope, 'accounts', ids('customerId')),
    existing<StoredBooking>(scope, 'bookings', ids('bookingId')),
  ]);
  const violations = entries.flatMap((entry) =>
    checkEntry(entry, accounts.get(entry.customerId), bookings.get(entry.bookingId ?? '')),
  );
  return { violations, checked: docs.length, last: last?.ref.path };
};
