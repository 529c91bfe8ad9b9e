// Which timers a booking needs. A timer is never withdrawn: it checks on firing that it still applies.
import { MINUTE_MS, derivedId, type StoredBooking, type StoredResource } from '@slotlock/core';
import { newItem, type NewItem, type TimerFacts } from '../queue/item.ts';

const DEFAULT_REMINDER_MINUTES = [24 * 60];

/** How long before its start a booking is reminded of, as things stand. */
export function reminderMinutesOf(booking: StoredBooking, resource: StoredResource): number[] {
  return awaitsGuest(booking) ? (resource.reminderMinutes ?? DEFAULT_REMINDER_MINUTES) : [];
}

function awaitsGuest({ status, block, checkedInAt }: StoredBooking): boolean {
  return status === 'confirmed' && !block && checkedInAt === undefined;
}

/** `changedMs` is when the booking or its resource last changed. No reminder is due before it. */
export function timersOf(
  booking: StoredBooking,
  resource: StoredResource,
  changedMs: number,
): NewItem[] {
  const { id: bookingId, resourceId, revision, startMs, createdAt, holdExpiresAt } = booking;
  const timer = (dueAt: number, facts: TimerFacts): NewItem =>
    newItem('timers', derivedId(bookingId, `${facts.type}-${revision}-${dueAt}`), dueAt, facts);
  if (holdExpiresAt !== undefined)
    return [timer(holdExpiresAt, { type: 'expire_hold', resourceId, bookingId })];

  const timers = reminderMinutesOf(booking, resource).flatMap((minutesBefore) => {
    const dueAt = startMs - minutesBefore * MINUTE_MS;
    const isAhead = dueAt > Math.max(changedMs, createdAt);
    return isAhead
      ? timer(dueAt, { type: 'remind', resourceId, bookingId, startMs, minutesBefore })
      : [];
  });
  const noShowMs = startMs + (resource.noShowAfterMinutes ?? Infinity) * MINUTE_MS;
  // One entered after its deadline (a walk-in, an import) never had the chance to check in.
  if (awaitsGuest(booking) && createdAt < noShowMs && noShowMs < booking.endMs) {
    timers.push(timer(noShowMs, { type: 'release_no_show', resourceId, bookingId }));
  }
  return timers;
}
