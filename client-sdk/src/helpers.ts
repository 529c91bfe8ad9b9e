// `@slotlock/client/helpers`: the server's own pure logic, for screens that preview its answers.
import type { Booking, Resource } from '@slotlock/core/contract/shapes';
import { LIMITS } from '@slotlock/core/limits';
import { priceOf, refundOnCancel } from '@slotlock/core/money';
import { openWindows, type Schedule } from '@slotlock/core/time/hours';
import { resolveSpan, resolveTime } from '@slotlock/core/time/parse';
import { toIsoSpan } from '@slotlock/core/time/span';
import { plain, type Time } from './calls/input.ts';
import { refusing } from './refusals.ts';

export { EVENT_TYPES } from '@slotlock/core/events';
export { WEEKDAYS } from '@slotlock/core/time/hours';
export { fromWall, instantsOfWall, toWall } from '@slotlock/core/time/zone';
export {
  IMPORT_FIELDS,
  IMPORT_LIMITS,
  validateResource,
  type ResourceCheck,
} from './validation.ts';
export { LIMITS };

/** When a resource is open between two times, in order and cut to them. */
export function openingWindows(
  schedule: Schedule,
  { from, to }: { from: Time; to: Time },
): { start: string; end: string }[] {
  return refusing(() => {
    const within = resolveSpan(plain({ from, to }), schedule.timeZone, LIMITS.bookingDays);
    return openWindows(schedule, within).map(({ startMs, endMs }) =>
      toIsoSpan({
        startMs: Math.max(startMs, within.startMs),
        endMs: Math.min(endMs, within.endMs),
      }),
    );
  });
}

/** What booking this span would cost. */
export function previewPrice(
  resource: Resource,
  { start, end, units = 1 }: { start: Time; end: Time; units?: number },
): number {
  return refusing(() => {
    const span = resolveSpan(plain({ start, end }), resource.timeZone, LIMITS.bookingDays);
    return priceOf(resource, span.endMs - span.startMs, units);
  });
}

/** What cancelling a booking would give back, now or at another time. */
export function previewRefund(booking: Booking, at: Time = new Date()): number {
  if (booking.status !== 'confirmed' && booking.status !== 'pending') return 0;
  const atMs = refusing(() => resolveTime(plain(at, 'at'), undefined, 'at'));
  return refundOnCancel({ ...booking, startMs: Date.parse(booking.start) }, atMs);
}
