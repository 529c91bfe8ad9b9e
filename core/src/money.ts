import type { Cancellation, Resource } from './contract/shapes.ts';
import { refuse } from './refusal.ts';
import type { StoredBooking } from './stored.ts';
import { HOUR_MS, MINUTE_MS } from './time/span.ts';

export function cancellationOf({ cancellation }: Resource): Cancellation {
  return {
    freeUntilMinutesBefore: cancellation?.freeUntilMinutesBefore ?? 0,
    lateRefundPercent: cancellation?.lateRefundPercent ?? 0,
  };
}

/** units × (pricePerBooking + ceil(pricePerHour × hours)), in exact integer arithmetic. */
export function priceOf(resource: Resource, lengthMs: number, units: number): number {
  const { pricePerBooking = 0, pricePerHour = 0 } = resource;
  const hour = BigInt(HOUR_MS);
  const forTime = (BigInt(pricePerHour) * BigInt(lengthMs) + hour - 1n) / hour;
  const price = Number(BigInt(units) * (BigInt(pricePerBooking) + forTime));
  if (!Number.isSafeInteger(price)) {
    refuse('limit_exceeded', 'The price of that booking is too large to count exactly.', {});
  }
  return price;
}

export type Refundable = Pick<
  StoredBooking,
  'status' | 'startMs' | 'paid' | 'cancellation' | 'lateFee'
>;

/** What cancelling now gives back: all in good time, a share when late, nothing once started. */
export function refundOnCancel(booking: Refundable, nowMs: number): number {
  const { status, startMs, paid, cancellation, lateFee = 0 } = booking;
  const freeUntilMs = startMs - cancellation.freeUntilMinutesBefore * MINUTE_MS;
  // A request that was never approved was never promised, so withdrawing it is not late.
  const inTime = status === 'pending' || nowMs <= freeUntilMs;
  const percent = inTime ? 100 : nowMs <= startMs ? cancellation.lateRefundPercent : 0;
  return Math.min(Number((BigInt(paid) * BigInt(percent)) / 100n), paid - lateFee);
}
