import type { ResultOf } from '../contract/callables.ts';
import type { Resource } from '../contract/shapes.ts';
import { checkDirectSettings, directTermsOf, lastPublishedDay, openMask } from '../direct.ts';
import { FORMAT_VERSION } from '../limits.ts';
import { loadOf, peakOf } from '../load.ts';
import { lockId, occupancyOf, usesOf } from '../locks.ts';
import { refuse } from '../refusal.ts';
import type { Decision, Draft } from '../state/draft.ts';
import type { StoredResource } from '../stored.ts';
import { MINUTE_MS, overlaps, toIsoSpan, utcDay } from '../time/span.ts';
import { checkPoolHasRoom, type Actor } from './access.ts';
import { LapsedHolds, hasLapsed } from './claim.ts';
import { offerFreedTime } from './offers.ts';
import { recordEvent } from './record.ts';

const LAST_LOCK_DAY = 99_999;

/** Rules go by Firestore's clock, which may still be in yesterday when ours has passed midnight. */
const CLOCK_MARGIN_MS = 5 * MINUTE_MS;

/** Only time still to come counts, or one full day would fix the capacity for ever. */
function checkCapacityFits(draft: Draft, { id, name, capacity }: Resource): void {
  const future = { startMs: draft.nowMs, endMs: Infinity };
  const locks = draft.find({
    collection: 'locks',
    where: [
      ['id', '>=', lockId(id, utcDay(draft.nowMs))],
      ['id', '<=', lockId(id, LAST_LOCK_DAY)],
    ],
  });
  const coming = (lock = locks): ReturnType<typeof usesOf> =>
    usesOf(lock).filter((use) => overlaps(use, future));
  const lapsed = locks.filter((lock) => hasLapsed(draft, coming([lock])));
  if (lapsed.length) throw new LapsedHolds(lapsed.map((lock) => lock.id));

  const peak = peakOf(loadOf(coming(), capacity), future);
  if (!peak || peak.units <= capacity) return;
  const busy = toIsoSpan(peak);
  refuse(
    'capacity_in_use',
    `${name} has ${peak.units} units booked from ${busy.start}. Cancel or move some first.`,
    { unitsBooked: peak.units, busy },
  );
}

/** Brings every `open` mask from today on in line with the resource, removing any that is left. */
function publish(draft: Draft, resource: StoredResource): StoredResource {
  const { nowMs } = draft;
  const lastDay = resource.direct ? lastPublishedDay(resource, nowMs) : undefined;
  const throughDay = Math.max(lastDay ?? -1, resource.publishedThroughDay ?? -1);
  for (let day = utcDay(nowMs - CLOCK_MARGIN_MS); day <= throughDay; day++) {
    const id = lockId(resource.id, day);
    const lock = draft.get('locks', id);
    const open = day <= (lastDay ?? -1) ? openMask(resource, day, nowMs) : undefined;
    if (lock?.open !== open) draft.put('locks', { id, v: FORMAT_VERSION, ...lock, open });
  }
  return { ...resource, publishedThroughDay: lastDay };
}

/** Rolls a directly bookable resource's masks forward. It writes only what has changed. */
export function publishDays(resourceId: string): Decision<void> {
  return (draft) => {
    const resource = draft.get('resources', resourceId);
    if (!resource) return;
    const published = publish(draft, resource);
    if (published.publishedThroughDay !== resource.publishedThroughDay) {
      draft.put('resources', published);
    }
  };
}

/** More capacity, shorter buffers or longer hours may each let a waiting entry in. */
function reconsiderWaitlist(draft: Draft, resource: StoredResource): void {
  const where = [
    ['resourceId', '==', resource.id],
    ['status', '==', 'waiting'],
    ['startMs', '>=', draft.nowMs],
  ] as const;
  // Freed time finds an entry by its widened span, which must therefore follow the buffers.
  const entries = draft.find({ collection: 'waitlist', where }).map((entry) => {
    const occupancy = occupancyOf(resource, entry);
    const isSame =
      occupancy.occupiedStartMs === entry.occupiedStartMs &&
      occupancy.occupiedEndMs === entry.occupiedEndMs;
    return isSame ? entry : draft.put('waitlist', { ...entry, ...occupancy });
  });
  offerFreedTime(draft, entries);
}

/** `eventId` must be new for each call, and the same on each of its retries. */
export function saveResource(
  actor: Actor,
  settings: Resource,
  eventId: string,
): Decision<ResultOf<'saveResource'>> {
  return (draft) => {
    const { id, capacity, pool } = settings;
    if (settings.directBooking) checkDirectSettings(settings);
    // A retry after a lost answer must not undo a later save by someone else.
    if (draft.get('events', eventId)) return { resource: settings };

    const before = draft.get('resources', id);
    if (pool !== undefined && pool !== before?.pool) checkPoolHasRoom(draft, pool);
    let formerCapacity = before?.formerCapacity;
    if (before && capacity < before.capacity) {
      checkCapacityFits(draft, settings);
      const units = Math.max(before.capacity, formerCapacity?.units ?? 0);
      formerCapacity = { units, untilMs: draft.nowMs };
    }
    const resource = publish(draft, {
      ...settings,
      v: FORMAT_VERSION,
      direct: settings.directBooking && !settings.archived ? directTermsOf(settings) : undefined,
      publishedThroughDay: before?.publishedThroughDay,
      formerCapacity,
    });
    draft.put('resources', resource);
    const data = { resourceId: id };
    recordEvent(draft, { id: eventId, type: 'resource.saved', actorId: actor.uid, data });

    if (before) reconsiderWaitlist(draft, resource);
    return { resource: settings };
  };
}
