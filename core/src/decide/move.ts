import type { Move } from '../contract/bookings.ts';
import type { ParsedRequest, ResultOf } from '../contract/callables.ts';
import { LIMITS } from '../limits.ts';
import { occupancyOf } from '../locks.ts';
import { cancellationOf, priceOf, refundOnCancel } from '../money.ts';
import { refuse } from '../refusal.ts';
import type { Decision, Draft } from '../state/draft.ts';
import { LIVE_STATUSES, type StoredBooking } from '../stored.ts';
import { resolveSpan } from '../time/parse.ts';
import { requireBooking, requireResource, requireStaff, type Actor } from './access.ts';
import { release } from './claim.ts';
import { showBooking } from './create.ts';
import { requireStatus } from './lifecycle.ts';
import { once } from './once.ts';
import { admit } from './place.ts';
import { recordChange } from './record.ts';

/** The first half of a move: the booking gives up its time, so it cannot collide with itself. */
export function lift(draft: Draft, actor: Actor, move: Move): StoredBooking {
  if (move.override) requireStaff(actor, 'use override');
  const booking = requireBooking(draft, actor, move.bookingId);
  requireStatus(draft, booking, LIVE_STATUSES, 'moved');
  if (booking.block) requireStaff(actor, 'move a block');
  if (booking.startMs < draft.nowMs && !move.override && !booking.block) {
    refuse('in_the_past', 'The booking has started, so only staff can move it, with override.');
  }
  release(draft, booking);
  return booking;
}

/** The second half: it takes the new time on today's terms, and the difference is settled. */
export function land(
  draft: Draft,
  actor: Actor,
  move: Move,
  before: StoredBooking,
  eventId?: string,
): StoredBooking {
  const resource = requireResource(draft, move.resourceId ?? before.resourceId);
  const span = resolveSpan(move, resource.timeZone, LIMITS.bookingDays);
  const override = move.override || before.block;
  const isHold = before.status === 'held';
  const price = before.uncharged ? 0 : priceOf(resource, span.endMs - span.startMs, before.units);
  // What cancelling would cost now stays owed, or moving away and then cancelling would avoid it.
  // A move that staff force through is not the customer's lateness.
  const lateFee = override
    ? (before.lateFee ?? 0)
    : before.paid - refundOnCancel(before, draft.nowMs);

  const moved: StoredBooking = {
    ...before,
    resourceId: resource.id,
    ...occupancyOf(before.block ? { id: resource.id } : resource, span),
    status: isHold ? 'held' : resource.needsApproval && !override ? 'pending' : 'confirmed',
    price,
    paid: isHold ? 0 : Math.max(price, lateFee),
    cancellation: cancellationOf(resource),
    lateFee: lateFee || undefined,
    preapproved: (isHold && override) || undefined,
    checkedInAt: before.startMs === span.startMs ? before.checkedInAt : undefined,
    revision: before.revision + 1,
  };
  admit(draft, resource, moved, override);
  return recordChange(draft, before, moved, { type: 'booking.moved', actorId: actor.uid, eventId });
}

export function rescheduleBooking(
  actor: Actor,
  request: ParsedRequest<'rescheduleBooking'>,
): Decision<ResultOf<'rescheduleBooking'>> {
  return once(actor.uid, 'rescheduleBooking', request, {
    act: (draft, id) => void land(draft, actor, request, lift(draft, actor, request), id),
    answer: (draft) => showBooking(draft, request.bookingId),
  });
}
