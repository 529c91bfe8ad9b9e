// What each reason means and carries. The types tie it to core, so it cannot drift unnoticed.
import { REFUSAL_CODES, type Reason, type RefusalDetails } from '@slotlock/core';
import { instant } from '@slotlock/core/contract/shapes';
import { z } from 'zod';
import { schemaOf } from './schemas.ts';

const span = z.object({ start: instant, end: instant });
const none = z.object({});
const wait = z.object({ retryAfterMs: z.int() });
const localTime = z.object({ path: z.string(), timeZone: z.string() });

const REASONS: {
  [R in Reason]: [meaning: string, details: z.ZodType<Partial<RefusalDetails<R>>>];
} = {
  slot_taken: [
    'The time is taken, or the capacity or the pool is used up.',
    z.object({
      resourceId: z.string().optional(),
      busy: span,
      unitsLeft: z.int(),
      nearestFreeStarts: z.array(instant),
      bookings: z
        .array(span.extend({ id: z.string(), code: z.string(), customerId: z.string() }))
        .optional(),
    }),
  ],
  key_reused: ['The key was already used for another request.', none],
  insufficient_funds: ['The balance is too low.', z.object({ balance: z.int(), needed: z.int() })],
  outside_hours: ['The resource is closed for some of the span.', none],
  off_step: ['The start is not on the step.', z.object({ stepMinutes: z.int() })],
  too_short: ['The span is too short.', z.object({ minMinutes: z.int() })],
  too_long: ['The span is too long.', z.object({ maxMinutes: z.int() })],
  in_the_past: ['The start has passed.', none],
  too_soon: ['The start is within the notice.', z.object({ noticeMinutes: z.int() })],
  beyond_horizon: ['The start is too far ahead.', z.object({ horizonDays: z.int() })],
  quota_exceeded: [
    'The customer has used up a quota.',
    z.object({ quota: z.enum(['perDay', 'perWeek', 'active']), limit: z.int() }),
  ],
  hold_expired: ['The hold has lapsed.', none],
  wrong_status: ['The present status does not allow this.', z.object({ status: z.string() })],
  resource_archived: ['The resource can no longer be booked.', none],
  capacity_in_use: [
    'Bookings already take more than the new capacity.',
    z.object({ unitsBooked: z.int(), busy: span }),
  ],
  not_started: ['It is too early to check in, or to mark a no-show.', none],
  ambiguous_code: ['The code matches more than one booking.', none],
  stale_read: ['Something that the transaction read has changed.', none],
  invalid_input: ['A field is missing, unknown or wrong.', z.object({ path: z.string() })],
  nonexistent_local_time: ['A clock change skips that wall time.', localTime],
  ambiguous_local_time: [
    'A clock change repeats that wall time.',
    localTime.extend({ candidates: z.array(instant) }),
  ],
  limit_exceeded: ['The request is over a limit.', z.object({ path: z.string().optional() })],
  not_found: ["It does not exist, or is another customer's.", none],
  signed_out: ['Nobody is signed in.', none],
  forbidden: ["The caller's role does not allow this.", none],
  rate_limited: ['Too many calls. Safe to retry with the same key.', wait],
  busy: ['Too much contention. Safe to retry with the same key.', wait],
};

const HTTP_STATUS: Record<(typeof REFUSAL_CODES)[Reason], number> = {
  'invalid-argument': 400,
  'failed-precondition': 400,
  unauthenticated: 401,
  'permission-denied': 403,
  'not-found': 404,
  'already-exists': 409,
  aborted: 409,
  'resource-exhausted': 429,
  unavailable: 503,
};

export const REFUSALS = (Object.keys(REASONS) as Reason[]).map((reason) => ({
  reason,
  meaning: REASONS[reason][0],
  details: schemaOf(REASONS[reason][1], 'output'),
  code: REFUSAL_CODES[reason],
  httpStatus: HTTP_STATUS[REFUSAL_CODES[reason]],
}));

export const REFUSED_PART = schemaOf(
  z.object({
    item: z.int().optional().describe('Index into `items` or `commands`, from 0.'),
    occurrence: z.int().optional().describe('Date of a series, from 1.'),
    start: z.string().optional().describe('The start of that date.'),
  }),
  'output',
);
