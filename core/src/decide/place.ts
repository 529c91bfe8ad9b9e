// Making one booking. Single bookings, baskets, series, offers and imports all come through here.
import type { EventType } from '../events.ts';
import { DEFAULT_HOLD_SECONDS, FORMAT_VERSION } from '../limits.ts';
import { occupancyOf } from '../locks.ts';
import { cancellationOf, priceOf } from '../money.ts';
import type { Draft } from '../state/draft.ts';
import type { StoredBooking, StoredResource } from '../stored.ts';
import { checkTerms } from '../terms.ts';
import type { Span } from '../time/span.ts';
import { requireUnarchived } from './access.ts';
import { claim } from './claim.ts';
import { checkHoldLimit, checkQuota } from './quota.ts';
import { recordNewBooking } from './record.ts';

/** A booking to be made, already authorised. */
export interface Placement {
  id: string;
  actorId: string | null;
  customerId: string;
  units: number;
  title?: string;
  metadata?: Record<string, unknown>;
  groupId?: string;
  hold?: boolean;
  override?: boolean;
  uncharged?: boolean;
  block?: boolean;
  eventType?: EventType;
}

export const EVENT_OF_STATUS = {
  held: 'booking.held',
  pending: 'booking.requested',
  confirmed: 'booking.confirmed',
} as const;

/** From this capacity up, holds made in the same second share a deadline and so a `usage` key. */
const SHARED_DEADLINE_CAPACITY = 1000;

function holdDeadline(resource: StoredResource, nowMs: number): number {
  const deadlineMs = nowMs + (resource.holdSeconds ?? DEFAULT_HOLD_SECONDS) * 1000;
  if (resource.capacity < SHARED_DEADLINE_CAPACITY) return deadlineMs;
  return Math.ceil(deadlineMs / 1000) * 1000;
}

/** The booking that a placement describes, before any check. */
export function newBooking(
  resource: StoredResource,
  span: Span,
  placement: Placement,
  nowMs: number,
): StoredBooking {
  const { id, customerId, units, title, metadata, groupId } = placement;
  const { hold, override, uncharged, block } = placement;
  const price = uncharged ? 0 : priceOf(resource, span.endMs - span.startMs, units);
  return {
    id,
    v: FORMAT_VERSION,
    resourceId: resource.id,
    customerId,
    ...occupancyOf(block ? { id: resource.id } : resource, span),
    units,
    status: hold ? 'held' : resource.needsApproval && !override ? 'pending' : 'confirmed',
    price,
    paid: hold ? 0 : price,
    cancellation: cancellationOf(resource),
    revision: 1,
    createdAt: nowMs,
    title,
    metadata: metadata && JSON.stringify(metadata),
    groupId,
    holdExpiresAt: hold ? holdDeadline(resource, nowMs) : undefined,
    block: block || undefined,
    uncharged: uncharged || undefined,
    preapproved: (hold && override) || undefined,
  };
}

/** Every check on taking a span, for a new booking and a moved one alike. */
export function admit(
  draft: Draft,
  resource: StoredResource,
  booking: StoredBooking,
  override = false,
): void {
  requireUnarchived(resource);
  if (!override) {
    checkTerms(resource, booking, draft.nowMs);
    checkQuota(draft, resource, booking);
  }
  claim(draft, resource, booking);
}

export function place(
  draft: Draft,
  resource: StoredResource,
  span: Span,
  placement: Placement,
): StoredBooking {
  const booking = newBooking(resource, span, placement, draft.nowMs);
  if (placement.hold) checkHoldLimit(draft, booking.customerId);
  admit(draft, resource, booking, placement.override);
  const type =
    placement.eventType ?? EVENT_OF_STATUS[booking.status as keyof typeof EVENT_OF_STATUS];
  return recordNewBooking(draft, booking, { type, actorId: placement.actorId });
}
