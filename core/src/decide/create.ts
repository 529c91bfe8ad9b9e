import type { BookingItem } from '../contract/bookings.ts';
import type { ParsedRequest, ResultOf } from '../contract/callables.ts';
import type { Booking } from '../contract/shapes.ts';
import { bookingCode, nthId } from '../ids.ts';
import { LIMITS } from '../limits.ts';
import { occupancyOf } from '../locks.ts';
import { presentBooking } from '../present.ts';
import { Refusal, asPart, isRefusal } from '../refusal.ts';
import type { Decision, Draft } from '../state/draft.ts';
import type { Receipt, StoredBooking } from '../stored.ts';
import { resolveSpan } from '../time/parse.ts';
import { toIsoSpan } from '../time/span.ts';
import { bookingNotFound, customerFor, requireResource, requireStaff } from './access.ts';
import type { Actor } from './access.ts';
import { findOverlapping } from './claim.ts';
import { once } from './once.ts';
import { place, type Placement } from './place.ts';
import { placeInPool } from './pool.ts';

/** Turns what a caller asked for into a placement, refusing what only staff may ask. */
export function authorise(actor: Actor, item: BookingItem, id: string): Placement {
  const { units, title, metadata, hold, override } = item;
  if (override) requireStaff(actor, 'use override');
  const customerId = customerFor(actor, item.customerId);
  return { id, actorId: actor.uid, customerId, units, title, metadata, hold, override };
}

export function placeItem(draft: Draft, item: BookingItem, placement: Placement): StoredBooking {
  if (item.resourceId === undefined) return placeInPool(draft, item, placement);
  const resource = requireResource(draft, item.resourceId);
  return place(
    draft,
    resource,
    resolveSpan(item, resource.timeZone, LIMITS.bookingDays),
    placement,
  );
}

export function showBooking(draft: Draft, id: string): { booking: Booking } {
  return { booking: presentBooking(draft.get('bookings', id) ?? bookingNotFound(), draft.nowMs) };
}

export function showBookings(draft: Draft, { bookingIds = [] }: Receipt): { bookings: Booking[] } {
  // All are read before any is required, so that they are loaded in one round trip.
  const stored = bookingIds.map((id) => draft.get('bookings', id));
  return { bookings: stored.map((one) => presentBooking(one ?? bookingNotFound(), draft.nowMs)) };
}

export function createBooking(
  actor: Actor,
  request: ParsedRequest<'createBooking'>,
): Decision<ResultOf<'createBooking'>> {
  return once(actor.uid, 'createBooking', request, {
    act: (draft, id) => void placeItem(draft, request, authorise(actor, request, id)),
    answer: showBooking,
  });
}

export function createBookings(
  actor: Actor,
  request: ParsedRequest<'createBookings'>,
): Decision<ResultOf<'createBookings'>> {
  // Named resources go first, so that a pool item never takes the one that another item names.
  const inOrder = [...request.items.entries()].sort(
    ([, a], [, b]) => Number(a.pool !== undefined) - Number(b.pool !== undefined),
  );
  return once(actor.uid, 'createBookings', request, {
    act(draft, groupId) {
      const bookingIds: string[] = [];
      for (const [index, item] of inOrder) {
        const id = (bookingIds[index] = nthId(groupId, index));
        asPart(
          `Item ${index + 1}`,
          { item: index },
          () => placeItem(draft, item, { ...authorise(actor, item, id), groupId }),
          `items.${index}.`,
        );
      }
      return { bookingIds };
    },
    answer: (draft, _id, receipt) => showBookings(draft, receipt),
  });
}

const LISTED_IN_THE_WAY = 100;

export function createBlock(
  actor: Actor,
  request: ParsedRequest<'createBlock'>,
): Decision<ResultOf<'createBlock'>> {
  return once(actor.uid, 'createBlock', request, {
    act(draft, id) {
      const resource = requireResource(draft, request.resourceId);
      const span = resolveSpan(request, resource.timeZone, LIMITS.bookingDays);
      const outcome = draft.attempt((trial) =>
        place(trial, resource, span, {
          id,
          actorId: actor.uid,
          customerId: actor.uid,
          units: 1,
          title: request.title,
          override: true,
          uncharged: true,
          block: true,
        }),
      );
      if (isRefusal(outcome, 'slot_taken')) {
        const occupancy = occupancyOf({ id: resource.id }, span);
        outcome.details.bookings = findOverlapping(draft, 'bookings', occupancy, LISTED_IN_THE_WAY)
          .sort((a, b) => a.startMs - b.startMs)
          .slice(0, LISTED_IN_THE_WAY)
          .map((other) => ({
            id: other.id,
            code: bookingCode(other.id),
            customerId: other.customerId,
            ...toIsoSpan(other),
          }));
      }
      if (outcome instanceof Refusal) throw outcome;
      return undefined;
    },
    answer: showBooking,
  });
}
