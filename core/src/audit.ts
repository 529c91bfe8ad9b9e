// What the audit holds each kind of document to.
import type { Violation } from './contract/admin.ts';
import { loadOf, peakOf } from './load.ts';
import { lockIdsOf, occupiedSpan, parseLockId, ticksOf, usageOfBookings, usesOf } from './locks.ts';
import { LIVE_STATUSES } from './stored.ts';
import type { StoredAccount, StoredBooking, StoredEntry } from './stored.ts';
import type { StoredLock, StoredResource } from './stored.ts';
import { contains, toIso, utcDaySpan } from './time/span.ts';

function sameItems(a: string[], b: string[]): boolean {
  return a.length === b.length && [...a].sort().join() === [...b].sort().join();
}

/** The capacity over a day. Time that had passed when it was lowered is held to the former one. */
function capacitiesOn(resource: StoredResource, day: number) {
  const { startMs, endMs } = utcDaySpan(day);
  const { units = 0, untilMs = -Infinity } = resource.formerCapacity ?? {};
  return [
    { startMs, endMs: Math.min(endMs, untilMs), capacity: Math.max(units, resource.capacity) },
    { startMs: Math.max(startMs, untilMs), endMs, capacity: resource.capacity },
  ].filter((period) => period.startMs < period.endMs);
}

/** `bookings` are all that name the lock. */
export function checkLock(
  lock: StoredLock,
  bookings: StoredBooking[],
  resource: StoredResource | undefined,
): Violation[] {
  const violations: Violation[] = [];
  const path = `locks/${lock.id}`;
  const mismatch = (message: string): void =>
    void violations.push({ kind: 'lock_mismatch', path, message, lockId: lock.id });
  const { day } = parseLockId(lock.id);
  const usage = usageOfBookings(bookings);
  const uses = usesOf([{ ...lock, usage }]);

  for (const key of new Set([...Object.keys(usage), ...Object.keys(lock.usage ?? {})])) {
    const [stored, booked] = [lock.usage?.[key] ?? 0, usage[key] ?? 0];
    if (stored !== booked)
      mismatch(`It has ${stored} units under ${key}; its bookings take ${booked}.`);
  }
  const { ticks = [] } = lock;
  if (!Array.isArray(ticks) || !sameItems(ticks, ticksOf(uses, day))) {
    mismatch('Its ticks are not the ones that its bookings touch.');
  }
  for (const period of resource ? capacitiesOn(resource, day) : []) {
    const peak = peakOf(loadOf(uses, period.capacity), period);
    if (!peak || peak.units <= period.capacity) continue;
    const message = `${peak.units} units are booked from ${toIso(peak.startMs)}; the capacity is ${period.capacity}.`;
    violations.push({ kind: 'over_capacity', path, message });
  }
  return violations;
}

/** `locks` has those that exist, and `entries` are its customer's entries that name it. */
export function checkBooking(
  booking: StoredBooking,
  locks: ReadonlyMap<string, StoredLock>,
  entries: StoredEntry[],
): Violation[] {
  const violations: Violation[] = [];
  const path = `bookings/${booking.id}`;
  const { status, lockIds, paid } = booking;
  const occupied = occupiedSpan(booking);
  const isLive = LIVE_STATUSES.includes(status);

  if (!(booking.startMs < booking.endMs && contains(occupied, booking))) {
    const message = 'The time that it occupies does not cover its start and end.';
    violations.push({ kind: 'booking_mismatch', path, message });
  } else if (
    !Array.isArray(lockIds) ||
    !sameItems(lockIds, isLive ? lockIdsOf(booking.resourceId, occupied) : [])
  ) {
    const message = `It is ${status}, but its lockIds are ${JSON.stringify(lockIds)}.`;
    violations.push({ kind: 'booking_mismatch', path, message });
  } else {
    for (const lockId of lockIds.filter((id) => !locks.has(id))) {
      const message = `It is missing, though ${path} holds time in it.`;
      violations.push({ kind: 'lock_mismatch', path: `locks/${lockId}`, message, lockId });
    }
  }

  const charged = entries.reduce((sum, entry) => sum - entry.amount, 0);
  if (charged !== paid) {
    const message = `It records ${paid} credits paid; the ledger has ${charged}.`;
    violations.push({ kind: 'payment_mismatch', path, message });
  } else if (isLive && status !== 'held' && paid < booking.price) {
    const message = `It is ${status} with ${paid} of ${booking.price} credits paid.`;
    violations.push({ kind: 'payment_mismatch', path, message });
  }
  return violations;
}

export function checkAccount({ id, balance }: StoredAccount, ledgerTotal: number): Violation[] {
  const violations: Violation[] = [];
  const path = `accounts/${id}`;
  if (balance < 0) {
    violations.push({ kind: 'negative_balance', path, message: `The balance is ${balance}.` });
  }
  if (balance !== ledgerTotal) {
    const message = `The balance is ${balance}; its ledger adds up to ${ledgerTotal}.`;
    violations.push({ kind: 'balance_mismatch', path, message });
  }
  return violations;
}

export function checkEntry(
  { id, customerId, bookingId }: StoredEntry & { customerId: string },
  account: StoredAccount | undefined,
  booking: StoredBooking | undefined,
): Violation[] {
  const violations: Violation[] = [];
  const path = `accounts/${customerId}/entries/${id}`;
  if (!account) {
    violations.push({ kind: 'balance_mismatch', path, message: 'Its account is missing.' });
  }
  if (bookingId !== undefined && booking?.customerId !== customerId) {
    const message = `It names bookings/${bookingId}, which is missing or another customer's.`;
    violations.push({ kind: 'payment_mismatch', path, message });
  }
  return violations;
}
