import type { BookingItem } from '../contract/bookings.ts';
import type { ParsedRequest, ResultOf } from '../contract/callables.ts';
import type { Booking } from '../contract/shapes.ts';
import { LIMITS } from '../limits.ts';
import { presentBooking } from '../present.ts';
import type { Decision, Draft } from '../state/draft.ts';
import type { Receipt, StoredBooking } from '../stored.ts';
import { resolveSpan } from '../time/parse.ts';
import { bookingNotFound, customerFor, requireResource, requireStaff } from './access.ts';
import type { Actor } from './access.ts';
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

export function createBlock(
  actor: Actor,
  request: ParsedRequest<'createBlock'>,
): Decision<ResultOf<'createBlock'>> {
  return once(actor.uid, 'createBlock', request, {
    act(draft, id) {
      const resource = requireResource(draft, request.resourceId);
      const span = resolveSpan(request, resource.timeZone, LIMITS.bookingDays);
      place(draft, resource, span, {
        id,
        actorId: actor.uid,
        customerId: actor.uid,
        units: 1,
        title: request.title,
        override: true,
        uncharged: true,
        block: true,
      });
      return undefined;
    },
    answer: showBooking,
  });
}
