// Offering time to the waitlist, in the commit that frees it.
import { derivedId } from '../ids.ts';
import { Refusal } from '../refusal.ts';
import type { Draft } from '../state/draft.ts';
import type { StoredWaitlistEntry } from '../stored.ts';
import { findOverlapping, hasLapsed, usesOfDays } from './claim.ts';
import { expireLapsedHolds } from './overdue.ts';
import { place } from './place.ts';

const FIRST_SWEEP_LIMIT = 100;

/** Gives an entry a hold if its whole request could be booked now. Funds wait for confirming. */
function offer(draft: Draft, entry: StoredWaitlistEntry): void {
  const resource = draft.get('resources', entry.resourceId);
  if (!resource) return;
  const hold = draft.attempt((trial) =>
    place(trial, resource, entry, {
      id: derivedId(entry.id, 'offer'),
      actorId: null,
      customerId: entry.customerId,
      units: entry.units,
      hold: true,
      eventType: 'booking.offered',
    }),
  );
  if (hold instanceof Refusal) return;
  draft.put('waitlist', { ...entry, status: 'offered', bookingId: hold.id, lockIds: [] });
}

/** Each pass takes twice as many, since a repeated query cannot skip what it already loaded. */
export function sweepLimit(pass: number): number {
  return FIRST_SWEEP_LIMIT * 2 ** pass;
}

function expireHoldsAround(draft: Draft, entry: StoredWaitlistEntry): void {
  for (let pass = 0; hasLapsed(draft, usesOfDays(draft, entry)); pass++) {
    if (expireLapsedHolds(draft, entry.lockIds, sweepLimit(pass)) === 0) return;
  }
}

/** Offers what the draft has freed to the entries that wait for it, and to `others`, in turn. */
export function offerFreedTime(draft: Draft, others: StoredWaitlistEntry[] = []): void {
  const waiting = new Map<string, StoredWaitlistEntry>();
  const consider = (entry: StoredWaitlistEntry): void => {
    if (waiting.has(entry.id) || entry.startMs < draft.nowMs) return;
    waiting.set(entry.id, entry);
    // This may free more time, whose own entries must be in line before anyone is served.
    expireHoldsAround(draft, entry);
  };
  others.forEach(consider);
  for (let freed = draft.freed.pop(); freed; freed = draft.freed.pop()) {
    findOverlapping(draft, 'waitlist', freed).forEach(consider);
  }
  const inTurn = [...waiting.values()].sort(
    (a, b) => a.position - b.position || (a.id < b.id ? -1 : 1),
  );
  for (const entry of inTurn) offer(draft, entry);
}
