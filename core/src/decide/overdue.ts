// Changes that time alone brings about. Each checks that it is still due, so it is safe to repeat.
import { statusOf } from '../present.ts';
import type { Decision, Draft } from '../state/draft.ts';
import { MINUTE_MS } from '../time/span.ts';
import { end } from './lifecycle.ts';

/** Expires up to about `limit` lapsed holds in each lock, and says how many. */
export function expireLapsedHolds(draft: Draft, lockIds: string[], limit: number): number {
  let expired = 0;
  for (const lockId of lockIds) {
    const lapsed = draft.find({
      collection: 'bookings',
      where: [
        ['lockIds', 'array-contains', lockId],
        ['holdExpiresAt', '<=', draft.nowMs],
      ],
      limit,
      mergeAs: 'lapsed holds',
    });
    for (const hold of lapsed) end(draft, hold, 'expired', null);
    expired += lapsed.length;
  }
  return expired;
}

/** Expires one hold if it has lapsed, and says whether it did. */
export function expireHold(bookingId: string): Decision<boolean> {
  return (draft) => {
    const hold = draft.get('bookings', bookingId);
    if (hold?.status !== 'held' || statusOf(hold, draft.nowMs) !== 'expired') return false;
    end(draft, hold, 'expired', null);
    return true;
  };
}

/** Releases a running booking that was not checked in within `noShowAfterMinutes`. */
export function releaseNoShow(bookingId: string): Decision<boolean> {
  return (draft) => {
    const booking = draft.get('bookings', bookingId);
    if (booking?.status !== 'confirmed' || booking.block || booking.checkedInAt) return false;
    const graceMinutes = draft.get('resources', booking.resourceId)?.noShowAfterMinutes;
    if (graceMinutes === undefined) return false;
    const dueMs = booking.startMs + graceMinutes * MINUTE_MS;
    if (draft.nowMs < dueMs || draft.nowMs >= booking.endMs) return false;
    end(draft, booking, 'no_show', null);
    return true;
  };
}
