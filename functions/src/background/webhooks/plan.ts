import {
  derivedId,
  presentBooking,
  toIso,
  type StoredBooking,
  type StoredEvent,
} from '@slotlock/core';
import { newItem, type NewItem } from '../queue/item.ts';
import type { StoredEndpoint } from './endpoints.ts';

/** Fields are picked by name: an event also holds its request's key, and a client may have written it. */
function bodyOf(event: StoredEvent, booking: StoredBooking | undefined, nowMs: number): string {
  const { id, type, actorId, revision = 1, changes = {} } = event;
  const subject = booking && { booking: presentBooking(booking, nowMs), revision, changes };
  const data = { ...event.data, actorId, ...subject };
  return JSON.stringify({ id, type, timestamp: toIso(event.createdAt), data });
}

function wants({ disabled, createdAt, eventTypes }: StoredEndpoint, event: StoredEvent): boolean {
  if (disabled || event.createdAt < createdAt) return false;
  return eventTypes.length === 0 || eventTypes.includes(event.type);
}

export function deliveriesFor(
  event: StoredEvent,
  booking: StoredBooking | undefined,
  endpoints: StoredEndpoint[],
  nowMs: number,
): NewItem[] {
  const { id: eventId, type, bookingId } = event;
  let body: string | undefined;
  return endpoints
    .filter((endpoint) => wants(endpoint, event))
    .map(({ id: endpointId }) => {
      body ??= bodyOf(event, booking, nowMs);
      const facts = { type, eventId, endpointId, bookingId, body };
      return newItem('webhooks', derivedId(eventId, `to-${endpointId}`), nowMs, facts);
    });
}
