// Changes of status. None needs a key, because each knows its own effect by the booking.
import type { Cancel } from '../contract/bookings.ts';
import type { ParsedRequest, ResultOf } from '../contract/callables.ts';
import type { Booking, BookingStatus } from '../contract/shapes.ts';
import { CHECK_IN_OPENS_MINUTES } from '../limits.ts';
import { refundOnCancel } from '../money.ts';
import { presentBooking, statusOf } from '../present.ts';
import { refuse } from '../refusal.ts';
import type { Decision, Draft } from '../state/draft.ts';
import { LIVE_STATUSES, type StoredBooking } from '../stored.ts';
import { MINUTE_MS } from '../time/span.ts';
import { isStaff, maySee, requireBooking, requireResource, requireStaff } from './access.ts';
import type { Actor } from './access.ts';
import { makeFirm, release } from './claim.ts';
import { once } from './once.ts';
import { EVENT_OF_STATUS } from './place.ts';
import { recordChange } from './record.ts';

export function requireStatus(
  draft: Draft,
  booking: StoredBooking,
  allowed: BookingStatus[],
  done: string,
): void {
  const status = statusOf(booking, draft.nowMs);
  if (allowed.includes(status)) return;
  if (status === 'expired' && allowed.includes('held')) {
    refuse('hold_expired', 'The hold has run out. Book the time again if it is still free.');
  }
  const words = status === 'no_show' ? 'a no-show' : status;
  refuse('wrong_status', `The booking is ${words}, so it cannot be ${done}.`, { status });
}

/** Ends a live booking: frees its time, and gives back `refund`. */
export function end(
  draft: Draft,
  booking: StoredBooking,
  status: 'cancelled' | 'expired' | 'rejected' | 'no_show',
  actorId: string | null,
  refund?: number,
  eventId?: string,
): StoredBooking {
  const ended = {
    ...release(draft, booking),
    status,
    paid: booking.paid - (refund ?? 0),
    refunded: refund,
    holdExpiresAt: undefined,
  };
  return recordChange(draft, booking, ended, { type: `booking.${status}`, actorId, eventId });
}

/** A decision on one booking that the actor may see, answered with the booking afterwards. */
function onBooking(
  actor: Actor,
  bookingId: string,
  change: (draft: Draft, booking: StoredBooking) => StoredBooking,
): Decision<{ booking: Booking }> {
  return (draft) => {
    const changed = change(draft, requireBooking(draft, actor, bookingId));
    return { booking: presentBooking(changed, draft.nowMs) };
  };
}

/** For a change that a move undoes. Without a key, a late repeat would apply to the new time. */
function onBookingOnce(
  actor: Actor,
  callable: string,
  request: { bookingId: string; key?: string },
  change: (draft: Draft, booking: StoredBooking, eventId?: string) => StoredBooking,
): Decision<{ booking: Booking }> {
  const { bookingId, key } = request;
  if (key === undefined) return onBooking(actor, bookingId, change);
  const keyed = { ...request, key };
  return once(actor.uid, callable, keyed, {
    act: (draft, id) => void change(draft, requireBooking(draft, actor, bookingId), id),
    answer: onBooking(actor, bookingId, (_, booking) => booking),
    mayBeIdle: true,
  });
}

export function confirmBooking(
  actor: Actor,
  { bookingId }: ParsedRequest<'confirmBooking'>,
): Decision<ResultOf<'confirmBooking'>> {
  return onBooking(actor, bookingId, (draft, booking) => {
    requireStatus(draft, booking, LIVE_STATUSES, 'confirmed');
    if (booking.status !== 'held') return booking;
    const { needsApproval } = requireResource(draft, booking.resourceId);
    const status = needsApproval && !booking.preapproved ? 'pending' : 'confirmed';
    return recordChange(
      draft,
      booking,
      { ...makeFirm(draft, booking), status, paid: booking.price, preapproved: undefined },
      { type: EVENT_OF_STATUS[status], actorId: actor.uid },
    );
  });
}

export function cancelOne(draft: Draft, actor: Actor, request: Cancel): StoredBooking {
  if (request.fullRefund) requireStaff(actor, 'waive a cancellation fee');
  const booking = requireBooking(draft, actor, request.bookingId);
  if (booking.status === 'cancelled') return booking;
  requireStatus(draft, booking, LIVE_STATUSES, 'cancelled');
  if (booking.block) requireStaff(actor, 'lift a block');
  // An unanswered request can always be withdrawn, or its payment would be stranded.
  if (booking.status === 'confirmed' && booking.endMs <= draft.nowMs && !isStaff(actor)) {
    refuse('in_the_past', 'The booking is over, so only staff can cancel it.');
  }
  const refund = request.fullRefund ? booking.paid : refundOnCancel(booking, draft.nowMs);
  return end(draft, booking, 'cancelled', actor.uid, refund);
}

export function cancelBooking(
  actor: Actor,
  request: ParsedRequest<'cancelBooking'>,
): Decision<ResultOf<'cancelBooking'>> {
  if (request.scope === 'this') {
    return onBooking(actor, request.bookingId, (draft) => cancelOne(draft, actor, request));
  }
  return (draft) => {
    const { nowMs } = draft;
    const named = requireBooking(draft, actor, request.bookingId);
    const group = named.groupId
      ? draft.find({ collection: 'bookings', where: [['groupId', '==', named.groupId]] })
      : [named];
    // Dates that are over stay as they were: cancelling the rest of a series keeps its past.
    const isOpen = (booking: StoredBooking): boolean =>
      LIVE_STATUSES.includes(statusOf(booking, nowMs)) && booking.endMs > nowMs;
    const cancelled = group
      .filter((booking) => maySee(actor, booking))
      .filter((booking) => request.scope === 'all' || booking.startMs >= named.startMs)
      .filter((booking) => booking.status === 'cancelled' || isOpen(booking))
      .sort((a, b) => a.startMs - b.startMs)
      .map((booking) => cancelOne(draft, actor, { ...request, bookingId: booking.id }));
    return {
      booking: presentBooking(requireBooking(draft, actor, named.id), nowMs),
      bookings: cancelled.map((booking) => presentBooking(booking, nowMs)),
    };
  };
}

export function reviewBooking(
  actor: Actor,
  request: ParsedRequest<'reviewBooking'>,
): Decision<ResultOf<'reviewBooking'>> {
  const { approve } = request;
  return onBookingOnce(actor, 'reviewBooking', request, (draft, booking, eventId) => {
    if (booking.status === (approve ? 'confirmed' : 'rejected')) return booking;
    requireStatus(draft, booking, ['pending'], approve ? 'approved' : 'rejected');
    if (!approve) return end(draft, booking, 'rejected', actor.uid, booking.paid, eventId);
    const cause = { type: 'booking.confirmed', actorId: actor.uid, eventId } as const;
    return recordChange(draft, booking, { ...booking, status: 'confirmed' }, cause);
  });
}

export function checkInBooking(
  actor: Actor,
  request: ParsedRequest<'checkInBooking'>,
): Decision<ResultOf<'checkInBooking'>> {
  return onBookingOnce(actor, 'checkInBooking', request, (draft, booking, eventId) => {
    const { nowMs } = draft;
    requireStatus(draft, booking, ['confirmed'], 'checked in');
    if (booking.checkedInAt !== undefined) return booking;
    if (!isStaff(actor)) {
      if (nowMs >= booking.endMs) refuse('in_the_past', 'The booking is over.');
      if (nowMs < booking.startMs - CHECK_IN_OPENS_MINUTES * MINUTE_MS) {
        refuse('not_started', `Check-in opens ${CHECK_IN_OPENS_MINUTES} minutes before the start.`);
      }
    }
    const cause = { type: 'booking.checked_in', actorId: actor.uid, eventId } as const;
    return recordChange(draft, booking, { ...booking, checkedInAt: nowMs }, cause);
  });
}

export function markNoShow(
  actor: Actor,
  { bookingId }: ParsedRequest<'markNoShow'>,
): Decision<ResultOf<'markNoShow'>> {
  return onBooking(actor, bookingId, (draft, booking) => {
    if (booking.status === 'no_show') return booking;
    requireStatus(draft, booking, ['confirmed'], 'a no-show');
    if (booking.checkedInAt !== undefined || booking.block) {
      const why = booking.block ? 'A block has no guest' : 'The customer has checked in';
      refuse('wrong_status', `${why}, so this cannot be a no-show.`, { status: booking.status });
    }
    if (draft.nowMs < booking.startMs) refuse('not_started', 'The booking has not started yet.');
    return end(draft, booking, 'no_show', actor.uid);
  });
}
