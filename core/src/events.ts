import { FORMAT_VERSION } from './limits.ts';
import type { StoredEvent } from './stored.ts';

export const EVENT_TYPES = [
  'booking.held',
  'booking.offered',
  'booking.requested',
  'booking.confirmed',
  'booking.moved',
  'booking.cancelled',
  'booking.expired',
  'booking.rejected',
  'booking.checked_in',
  'booking.no_show',
  'booking.reminder',
  'waitlist.joined',
  'waitlist.left',
  'balance.adjusted',
  'balance.transferred',
  'resource.saved',
  'transaction.committed',
] as const;

export type EventType = (typeof EVENT_TYPES)[number];

export type EventFacts = Omit<StoredEvent, 'v' | 'createdAt' | 'shard' | 'dueAt'>;

/** An event as first stored: due for delivery at once. */
export function newEvent(facts: EventFacts, nowMs: number): StoredEvent {
  return { ...facts, v: FORMAT_VERSION, createdAt: nowMs, shard: facts.id.charAt(0), dueAt: nowMs };
}
