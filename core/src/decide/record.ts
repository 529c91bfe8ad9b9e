import type { EntryKind } from '../contract/shapes.ts';
import { newEvent, type EventFacts, type EventType } from '../events.ts';
import { derivedId } from '../ids.ts';
import type { Draft } from '../state/draft.ts';
import type { FieldChanges, StoredBooking } from '../stored.ts';
import { toIso } from '../time/span.ts';
import { post } from './ledger.ts';

export function recordEvent(draft: Draft, facts: EventFacts): void {
  draft.put('events', newEvent(facts, draft.nowMs));
}

export interface Cause {
  type: EventType;
  actorId: string | null;
  /** For a keyed request, whose event must have the request's id. */
  eventId?: string;
}

function changesBetween(before: StoredBooking, after: StoredBooking): FieldChanges {
  const changes: FieldChanges = {};
  const compare = (field: string, from: string | number, to: string | number): void => {
    if (from !== to) changes[field] = { from, to };
  };
  for (const field of ['status', 'resourceId', 'price', 'paid'] as const) {
    compare(field, before[field], after[field]);
  }
  compare('start', toIso(before.startMs), toIso(after.startMs));
  compare('end', toIso(before.endMs), toIso(after.endMs));
  return changes;
}

/** Stores a new booking together with its event and its charge. */
export function recordNewBooking(
  draft: Draft,
  booking: StoredBooking,
  cause: Cause,
): StoredBooking {
  const { id, customerId, paid } = booking;
  post(draft, customerId, { id, amount: -paid, kind: 'booking', bookingId: id });
  recordEvent(draft, { id, type: cause.type, actorId: cause.actorId, bookingId: id });
  return draft.put('bookings', booking);
}

/** Stores a change to a booking together with its event, and settles any change in `paid`. */
export function recordChange(
  draft: Draft,
  before: StoredBooking,
  after: StoredBooking,
  { type, actorId, eventId }: Cause,
): StoredBooking {
  const bookingId = before.id;
  const revision = before.revision + 1;
  const id = eventId ?? derivedId(bookingId, revision);
  const amount = before.paid - after.paid;
  const kind: EntryKind = type === 'booking.moved' ? 'move' : amount > 0 ? 'refund' : 'booking';
  post(draft, before.customerId, { id, amount, kind, bookingId });
  const changes = changesBetween(before, after);
  recordEvent(draft, { id, type, actorId, bookingId, revision, changes });
  return draft.put('bookings', { ...after, revision });
}
