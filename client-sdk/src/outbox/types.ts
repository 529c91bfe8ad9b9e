import type { RequestOf, ResultOf } from '@slotlock/core/contract/callables';
import type { Input } from '../calls/input.ts';
import type { SlotlockError } from '../errors.ts';
import type { Live } from '../reads/live.ts';

/** The changes that take effect once however often they are sent. */
export const QUEUEABLE = [
  'createBooking',
  'createBookings',
  'createSeries',
  'createBlock',
  'rescheduleBooking',
  'confirmBooking',
  'cancelBooking',
  'checkInBooking',
  'joinWaitlist',
  'leaveWaitlist',
  'transferCredit',
] as const;

export type QueueableName = (typeof QUEUEABLE)[number];

type Outcome<N extends QueueableName> =
  /** `error` is why the last try settled nothing, such as `unreachable`. */
  | { state: 'queued'; error?: SlotlockError }
  /** The server accepted it. A booking in `result` has its own `status`, which may be `pending`. */
  | { state: 'confirmed'; result: ResultOf<N> }
  | { state: 'refused'; error: SlotlockError };

export type OutboxItem<N extends QueueableName = QueueableName> = {
  [K in N]: {
    /** The request's key, if it takes one. */
    id: string;
    name: K;
    request: RequestOf<K>;
    via?: 'direct';
    queuedAt: string;
  } & Outcome<K>;
}[N];

/** The signed-in user's requests, kept across restarts and sent in order when there is a connection. */
export interface Outbox {
  /** Resolves once the request is stored, which is before it is sent. */
  add<N extends QueueableName>(
    name: N,
    request: Input<N>,
    options?: N extends 'createBooking' ? { via?: 'callable' | 'direct' } : never,
  ): Promise<OutboxItem<N>>;
  /** Oldest first. Confirmed and refused ones stay until removed. */
  items(): Live<OutboxItem[]>;
  /** Forgets an item. A queued one that was already tried may still have taken effect. */
  remove(id: string): Promise<void>;
  /** Tries now, without waiting out the back-off, and resolves when that try ends. */
  flush(): Promise<void>;
  /** Stops sending. What is stored stays. */
  close(): void;
}
