import type { CallableClient } from '../calls/client.ts';
import type { BookingRequest } from '../calls/input.ts';
import { asSlotlockError, type Reason } from '../errors.ts';
import type { OutboxItem } from './types.ts';

/** These say nothing about the request itself, so it stays queued. */
const UNSETTLED: Reason[] = [
  'unreachable',
  'aborted',
  'internal',
  'busy',
  'rate_limited',
  'signed_out',
];

/** Tries an item once, as the user who queued it and as nobody else, and gives its new state. */
export async function send(
  client: CallableClient,
  item: OutboxItem,
  uid: string,
  signal: AbortSignal,
): Promise<OutboxItem> {
  const { id, name, request, via, queuedAt } = item;
  const sent = { id, name, request, via, queuedAt };
  const options = { uid, signal, via, attempts: 1 };
  try {
    const result = via
      ? { booking: await client.bookings.create(request as BookingRequest, options) }
      : await client.call(name, request, options);
    return { ...sent, state: 'confirmed', result } as OutboxItem;
  } catch (thrown) {
    const error = asSlotlockError(thrown);
    const state = UNSETTLED.includes(error.reason) ? 'queued' : 'refused';
    return { ...sent, state, error } as OutboxItem;
  }
}
