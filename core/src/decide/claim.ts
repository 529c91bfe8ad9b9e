// The one overlap check. Whatever takes time on a resource takes it through `claim`.
import { bookingCode } from '../ids.ts';
import { FORMAT_VERSION, LIMITS } from '../limits.ts';
import { loadOf, peakOf } from '../load.ts';
import { occupiedSpan, usageKey, usesOf, withUsage, type Use } from '../locks.ts';
import { Refusal, refuse } from '../refusal.ts';
import type { Draft } from '../state/draft.ts';
import type { Documents, Occupancy, StoredBooking, StoredResource } from '../stored.ts';
import { overlaps, toIsoSpan, type Span } from '../time/span.ts';

/** Thrown when locks still count lapsed holds. They are expired, and the decision is run again. */
export class LapsedHolds extends Error {
  constructor(readonly lockIds: string[]) {
    super(`Lapsed holds remain in ${lockIds.join(', ')}`);
  }
}

/** What was asked for, which is enough to look for other times. It never reaches the caller. */
export interface Wanted extends Span {
  resourceIds: string[];
  units: number;
  ignoreBookingId?: string;
  /** What stood in the way. Another part of the same request may have, and that is not stored. */
  busy: Span & { resourceId: string };
}

export class SlotTaken extends Refusal<'slot_taken'> {
  constructor(
    message: string,
    details: Refusal<'slot_taken'>['details'],
    readonly wanted: Wanted,
  ) {
    super('slot_taken', message, details);
  }
}

/** Live bookings, or waiting entries, that overlap. Each lock's query locks only its own day. */
export function findOverlapping<C extends 'bookings' | 'waitlist'>(
  draft: Draft,
  collection: C,
  { lockIds, occupiedStartMs, occupiedEndMs }: Occupancy,
  limit?: number,
): Documents[C][] {
  const found = lockIds.flatMap((lockId) =>
    draft.find({
      collection,
      where: [
        ['lockIds', 'array-contains', lockId],
        ['occupiedEndMs', '>', occupiedStartMs],
        ['occupiedStartMs', '<', occupiedEndMs],
      ],
      limit,
      mergeAs: `overlapping ${collection}`,
    }),
  );
  return [...new Map(found.map((document) => [document.id, document])).values()];
}

/** Everything taken on the UTC days that an occupancy touches. */
export function usesOfDays(draft: Draft, { lockIds }: Occupancy): Use[] {
  return usesOf(lockIds.map((id) => draft.get('locks', id)));
}

export function hasLapsed(draft: Draft, uses: Use[]): boolean {
  return uses.some((use) => use.expiresMs <= draft.nowMs);
}

export function checkLockCount(count: number): void {
  if (count <= LIMITS.locksPerRequest) return;
  const message = `A request may cover ${LIMITS.locksPerRequest} resource-days in all. Split it up.`;
  refuse('limit_exceeded', message, {});
}

const OVERLAP_QUERY_LIMIT = 10;

/**
 * Takes a booking's time in its locks, or refuses.
 *
 * A lapsed hold is expired before its time is reused rather than ignored, so stored usage is within
 * capacity by any instance's clock. All of the day's go, since a waiting entry that one of them
 * kept out may need this span as well, and has its turn first.
 */
export function claim(draft: Draft, resource: StoredResource, booking: StoredBooking): void {
  const { capacity } = resource;
  const span = occupiedSpan(booking);
  const uses = usesOfDays(draft, booking);
  if (hasLapsed(draft, uses)) throw new LapsedHolds(booking.lockIds);

  const inTheWay = uses.filter((use) => overlaps(use, span));
  const peak = peakOf(loadOf(inTheWay, capacity), span);
  const unitsLeft = Math.max(capacity - (peak?.units ?? 0), 0);
  if (unitsNeeded(resource, booking) > unitsLeft) {
    throw slotTaken(draft, resource, booking, peak ?? span, unitsLeft);
  }

  // For one unit the bookings themselves must agree, so even a damaged lock cannot double-book.
  // For more, that would read every seat sold.
  if (capacity === 1) {
    const [clash] = findOverlapping(draft, 'bookings', booking, OVERLAP_QUERY_LIMIT);
    if (clash) throw slotTaken(draft, resource, booking, occupiedSpan(clash), 0);
  }
  changeUsage(draft, booking, booking.units);
}

function unitsNeeded({ capacity }: StoredResource, booking: StoredBooking): number {
  return booking.block ? capacity : booking.units;
}

const LISTED_IN_THE_WAY = 100;

/** Only staff place or move a block, so only they learn whose bookings these are. */
function listInTheWay(draft: Draft, block: StoredBooking): SlotTaken['details']['bookings'] {
  return findOverlapping(draft, 'bookings', block, LISTED_IN_THE_WAY)
    .sort((a, b) => a.startMs - b.startMs)
    .slice(0, LISTED_IN_THE_WAY)
    .map((other) => ({
      id: other.id,
      code: bookingCode(other.id),
      customerId: other.customerId,
      ...toIsoSpan(other),
    }));
}

function slotTaken(
  draft: Draft,
  resource: StoredResource,
  booking: StoredBooking,
  busySpan: Span,
  unitsLeft: number,
): SlotTaken {
  const { id: resourceId, name, capacity } = resource;
  const busy = toIsoSpan(busySpan);
  const state = unitsLeft ? `has only ${unitsLeft} of ${capacity} left` : 'is taken';
  return new SlotTaken(
    `${name} ${state} from ${busy.start} to ${busy.end}.`,
    {
      resourceId,
      busy,
      unitsLeft,
      nearestFreeStarts: [],
      ...(booking.block && { bookings: listInTheWay(draft, booking) }),
    },
    {
      resourceIds: [resourceId],
      startMs: booking.startMs,
      endMs: booking.endMs,
      units: unitsNeeded(resource, booking),
      ignoreBookingId: booking.revision > 1 ? booking.id : undefined,
      busy: { resourceId, startMs: busySpan.startMs, endMs: busySpan.endMs },
    },
  );
}

function changeUsage(draft: Draft, booking: StoredBooking, units: number): void {
  const key = usageKey(booking);
  for (const id of booking.lockIds) {
    const lock = withUsage(draft.get('locks', id) ?? { id, v: FORMAT_VERSION }, key, units);
    if (units > 0 && usesOf([lock]).length > LIMITS.spansPerLock) {
      const message = `A resource holds at most ${LIMITS.spansPerLock} different spans in a day.`;
      refuse('limit_exceeded', message, {});
    }
    lock.lastBookingId = booking.id;
    draft.put('locks', lock);
  }
}

/** Gives up a booking's time, and returns the booking as it then stands. */
export function release(draft: Draft, booking: StoredBooking): StoredBooking {
  changeUsage(draft, booking, -booking.units);
  draft.freed.push(booking);
  return draft.put('bookings', { ...booking, lockIds: [] });
}

/** Keeps a hold's time for good. The same units stay taken, so there is nothing to check. */
export function makeFirm(draft: Draft, hold: StoredBooking): StoredBooking {
  const firm = { ...hold, holdExpiresAt: undefined };
  changeUsage(draft, hold, -hold.units);
  changeUsage(draft, firm, firm.units);
  return firm;
}
