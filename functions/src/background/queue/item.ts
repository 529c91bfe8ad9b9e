import { FORMAT_VERSION, type EventType } from '@slotlock/core';
import type { QueueName } from '@slotlock/core/contract/webhooks';

/** What every document in a queue has. With neither `dueAt` nor `failedAt`, it is done. */
export interface Item {
  id: string;
  v: number;
  type: string;
  /** The first character of the id. It spreads the index on `dueAt` over 16 ranges. */
  shard: string;
  /** When it may next be claimed. Claiming moves it to the end of the lease. */
  dueAt?: number;
  /** Names the claim that holds it. Still there when due, it tells of a worker that died. */
  leaseId?: string;
  attempts?: number;
  error?: string;
  /** Present while it is a dead letter. */
  failedAt?: number;
}

export const SHARDS = [...'0123456789abcdef'];

export type TimerFacts = { resourceId: string } & (
  | { type: 'expire_hold' | 'release_no_show'; bookingId: string }
  | { type: 'remind'; bookingId: string; startMs: number; minutesBefore: number }
  | { type: 'publish_days' }
  | { type: 'plan_timers'; savedMs: number; cursor?: string }
);

interface DeliveryFacts {
  type: EventType;
  eventId: string;
  endpointId: string;
  bookingId?: string;
  /** Fixed when queued, so that every attempt and replay sends the same bytes. */
  body: string;
}

export interface MailFacts {
  type: EventType;
  eventId: string;
  bookingId: string;
}

interface Facts {
  timers: TimerFacts;
  webhooks: DeliveryFacts;
  mails: MailFacts;
}

export type ItemOf<Q extends keyof Facts> = Item & Facts[Q];

export interface NewItem {
  queue: QueueName;
  item: Item;
}

/** `id` must follow from what the work is, so that queueing it twice queues it once. */
export function newItem<Q extends keyof Facts>(
  queue: Q,
  id: string,
  dueAt: number,
  facts: Facts[Q],
): NewItem {
  return { queue, item: { ...facts, id, v: FORMAT_VERSION, shard: id.charAt(0), dueAt } };
}
