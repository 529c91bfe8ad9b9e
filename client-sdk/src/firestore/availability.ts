import { listSlots, lockIdsForSearch } from '@slotlock/core/availability';
import type { RequestOf } from '@slotlock/core/contract/callables';
import type { Resource, Slot } from '@slotlock/core/contract/shapes';
import { LIMITS } from '@slotlock/core/limits';
import { usesOf } from '@slotlock/core/locks';
import { refuse, refuseInput } from '@slotlock/core/refusal';
import type { StoredLock } from '@slotlock/core/stored';
import { resolveSpan } from '@slotlock/core/time/parse';
import { MINUTE_MS } from '@slotlock/core/time/span';
import { localDay, startOfLocalDay } from '@slotlock/core/time/zone';
import { collection, documentId, query, where } from 'firebase/firestore';
import type { Source } from '../reads/live.ts';
import { watchResource, watchResources, watchStoredBooking } from './documents.ts';
import type { Session } from './session.ts';
import { following, inChunks, just, listenToQuery, mapped, overTime, together } from './sources.ts';

type Request = RequestOf<'getAvailability'>;
type Searches = Parameters<typeof listSlots>[0];

const FIELDS: (keyof Request)[] = [
  'resourceId',
  'pool',
  'from',
  'to',
  'durationMinutes',
  'units',
  'ignoreBookingId',
];

function checkCount(count: number, path: string, most: number): void {
  if (!Number.isInteger(count) || count < 1) refuseInput(path, 'must be a whole number from 1');
  if (count > most) refuse('limit_exceeded', `${path} is over the limit of ${most}.`, { path });
}

/** The contract's checks, without the weight of its schemas. Ids and times are checked where used. */
function checkRequest(request: Request): void {
  const unknown = Object.keys(request).find((field) => !FIELDS.includes(field as keyof Request));
  if (unknown) refuseInput(unknown, 'is not a known field');
  const { resourceId, pool, durationMinutes, units = 1 } = request;
  checkCount(durationMinutes, 'durationMinutes', LIMITS.bookingDays * 24 * 60);
  checkCount(units, 'units', LIMITS.capacity);
  if (resourceId === undefined && pool === undefined) {
    refuseInput('resourceId', 'or pool is required');
  }
  if (resourceId !== undefined && pool !== undefined) {
    refuseInput('pool', 'cannot be given with resourceId');
  }
}

function watchTargets(session: Session, { resourceId, pool }: Request): Source<Resource[]> {
  if (resourceId !== undefined) return mapped(watchResource(session, resourceId), (one) => [one]);
  return mapped(watchResources(session, pool), (members) =>
    members.length ? members : refuse('not_found', `There is no pool ${pool}.`),
  );
}

function watchSearches(
  session: Session,
  request: Request,
  resources: Resource[],
): Source<Searches> {
  const { durationMinutes, units = 1, ignoreBookingId } = request;
  const ranges = resources.map((resource) => {
    const within = resolveSpan(request, resource.timeZone, LIMITS.availabilityDays);
    return { resource, within, lockIds: lockIdsForSearch(resource, within) };
  });
  const lockLists = inChunks(ranges.flatMap((range) => range.lockIds)).map((ids) =>
    listenToQuery<StoredLock>(
      query(collection(session.db, 'locks'), where(documentId(), 'in', ids)),
    ),
  );
  const ignored =
    ignoreBookingId === undefined
      ? just(undefined)
      : watchStoredBooking(session, ignoreBookingId, 'ignoreBookingId');

  return mapped(together([ignored, ...lockLists] as const), ([ignore, ...lists]) => {
    const locks = new Map(lists.flat().map((lock) => [lock.id, lock]));
    return ranges.map(({ resource, within, lockIds }) => ({
      resource,
      locks: lockIds.map((id) => locks.get(id)),
      search: { within, lengthMs: durationMinutes * MINUTE_MS, units, ignore },
    }));
  });
}

/** When a hold lapses, when the first slot's notice runs out, and when the horizon moves on. */
function changesAtMs(
  { resource, locks }: Searches[number],
  slots: Slot[],
  nowMs: number,
): number[] {
  const { id, timeZone, noticeMinutes = 0, horizonDays } = resource;
  const first = slots.find((slot) => slot.resourceId === id);
  return [
    ...usesOf(locks).map((use) => use.expiresMs),
    first ? Date.parse(first.start) - noticeMinutes * MINUTE_MS + 1 : Infinity,
    horizonDays === undefined ? Infinity : startOfLocalDay(timeZone, localDay(timeZone, nowMs) + 1),
  ];
}

export function watchAvailability(session: Session, request: Request): Source<Slot[]> {
  checkRequest(request);
  const latest = following(watchTargets(session, request), (resources) =>
    watchSearches(session, request, resources),
  );
  return overTime(latest, (searches, nowMs) => {
    const slots = listSlots(searches, nowMs);
    return { value: slots, changesAtMs: searches.flatMap((one) => changesAtMs(one, slots, nowMs)) };
  });
}
