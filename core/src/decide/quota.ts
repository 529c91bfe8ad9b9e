// What one customer may have. Each count is a query in the transaction, so it holds under races.
import { LIMITS } from '../limits.ts';
import { refuse } from '../refusal.ts';
import type { Draft } from '../state/draft.ts';
import type { Filter } from '../state/query.ts';
import type { StoredBooking, StoredResource } from '../stored.ts';
import { statusOf } from '../present.ts';
import { localDay, startOfLocalDay, weekdayIndex } from '../time/zone.ts';

const QUOTA_WORDS = { perDay: 'a day', perWeek: 'a week', active: 'at a time' };

function refuseQuota(
  { name }: StoredResource,
  quota: keyof typeof QUOTA_WORDS,
  limit: number,
): never {
  const bookings = limit === 1 ? 'booking' : 'bookings';
  const message = `${name} allows each customer ${limit} ${bookings} ${QUOTA_WORDS[quota]}.`;
  refuse('quota_exceeded', message, { quota, limit });
}

/** A booking counts on the local day of its start. One being moved holds no time, so it does not. */
export function checkQuota(draft: Draft, resource: StoredResource, booking: StoredBooking): void {
  const { quota, timeZone } = resource;
  if (!quota) return;
  const day = localDay(timeZone, booking.startMs);
  const startsIn = (firstDay: number, days: number): Filter[] => [
    ['startMs', '>=', startOfLocalDay(timeZone, firstDay)],
    ['startMs', '<', startOfLocalDay(timeZone, firstDay + days)],
  ];
  const periods = {
    perDay: startsIn(day, 1),
    perWeek: startsIn(day - weekdayIndex(day), 7),
    active: [['endMs', '>', draft.nowMs]] satisfies Filter[],
  };
  for (const name of ['perDay', 'perWeek', 'active'] as const) {
    const limit = quota[name];
    if (limit === undefined) continue;
    const counted = draft
      .find({
        collection: 'bookings',
        where: [
          ['customerId', '==', booking.customerId],
          ['resourceId', '==', resource.id],
          ...periods[name],
        ],
        mergeAs: name,
      })
      .filter((other) => other.lockIds.length > 0 && !other.block)
      .filter((other) => statusOf(other, draft.nowMs) !== 'expired');
    if (counted.length >= limit) refuseQuota(resource, name, limit);
  }
}

export function checkHoldLimit(draft: Draft, customerId: string): void {
  const holds = draft.find({
    collection: 'bookings',
    where: [
      ['customerId', '==', customerId],
      ['holdExpiresAt', '>', draft.nowMs],
    ],
    mergeAs: 'live holds',
  });
  if (holds.length < LIMITS.liveHolds) return;
  const message = `A customer may have ${LIMITS.liveHolds} holds at a time. Confirm or cancel one.`;
  refuse('limit_exceeded', message, { path: 'hold' });
}
