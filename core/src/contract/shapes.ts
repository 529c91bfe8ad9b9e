// The things that callables take and return.
import { z } from 'zod';
import { LIMITS } from '../limits.ts';
import { WEEKDAYS } from '../time/hours.ts';
import { parseTime } from '../time/parse.ts';
import { isTimeZone } from '../time/zone.ts';
import * as field from './fields.ts';

const TEN_YEARS_DAYS = 3660;
const minutes = z
  .int()
  .min(0)
  .max(TEN_YEARS_DAYS * 24 * 60);
const buffer = z
  .int()
  .min(0)
  .max(LIMITS.bufferMinutes, field.overLimit(LIMITS.bufferMinutes, 'minutes'));

const window = z
  .strictObject({
    from: z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'must be a time from 00:00 to 23:59'),
    to: z.string().regex(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/, 'must be a time from 00:00 to 24:00'),
  })
  .refine(({ from, to }) => from !== to, {
    path: ['to'],
    message: 'must differ from the opening; a whole day is 00:00 to 24:00',
  });

const windows = z
  .array(window)
  .max(LIMITS.windowsPerDay, field.overLimit(LIMITS.windowsPerDay, 'windows'));

const date = z.string().refine((value) => parseTime(value)?.kind === 'date');

export const cancellation = z.strictObject({
  freeUntilMinutesBefore: minutes,
  lateRefundPercent: z.int().min(0).max(100),
});

export const resource = z
  .strictObject({
    id: field.resourceId,
    name: field.shortText.regex(/\S/, 'must not be blank'),
    timeZone: z.string().max(64).refine(isTimeZone, 'must be an IANA zone such as Europe/Berlin'),
    capacity: field.units.default(1).describe('Units at any one instant.'),
    pool: field.poolName.optional().describe('Name shared by interchangeable resources.'),
    hours: z
      .partialRecord(z.enum(WEEKDAYS), windows)
      .optional()
      .describe('Weekly hours. A day left out is closed; with no hours it is always open.'),
    overrides: z
      .record(date, windows, { error: 'must map dates such as 2031-12-24 to lists of windows' })
      .refine(
        (days) => Object.keys(days).length <= LIMITS.overrideDays,
        field.overLimit(LIMITS.overrideDays, 'days'),
      )
      .optional()
      .describe('Replaces the hours of single dates.'),
    stepMinutes: minutes.min(1).optional().describe('Starts fall on this step from opening.'),
    minMinutes: minutes.optional(),
    maxMinutes: minutes.min(1).optional(),
    noticeMinutes: minutes.optional(),
    horizonDays: z
      .int()
      .min(0)
      .max(TEN_YEARS_DAYS * 10)
      .optional()
      .describe('Starts are bookable up to and including this many local days from today.'),
    bufferBeforeMinutes: buffer.optional(),
    bufferAfterMinutes: buffer.optional(),
    pricePerBooking: field.credits.optional(),
    pricePerHour: field.credits.optional(),
    cancellation: cancellation.partial().optional(),
    holdSeconds: z
      .int()
      .min(1)
      .max(LIMITS.bookingDays * 86_400)
      .optional()
      .describe('Life of a hold; 600 if absent.'),
    quota: z
      .strictObject({ perDay: z.int().min(0), perWeek: z.int().min(0), active: z.int().min(0) })
      .partial()
      .optional()
      .describe('Bookings for each customer.'),
    reminderMinutes: z
      .array(minutes.min(1))
      .max(5)
      .optional()
      .describe('Reminders go out this long before the start; a day before if absent.'),
    noShowAfterMinutes: minutes
      .optional()
      .describe('A booking not checked in this long after its start is released.'),
    needsApproval: z.boolean().optional(),
    directBooking: z.boolean().optional(),
    archived: z.boolean().optional(),
  })
  .refine(({ minMinutes = 0, maxMinutes = Infinity }) => minMinutes <= maxMinutes, {
    path: ['maxMinutes'],
    message: 'must be at least minMinutes',
  });

/** UTC, as `toISOString()` writes it. */
export const instant = z.iso.datetime();

export const bookingStatus = z.enum([
  'held',
  'pending',
  'confirmed',
  'cancelled',
  'expired',
  'rejected',
  'no_show',
]);

export const booking = z.object({
  id: z.string(),
  code: z.string().describe('Ten characters to read aloud.'),
  resourceId: z.string(),
  customerId: z.string(),
  start: instant,
  end: instant,
  occupiedStart: instant.describe('The start less its buffer.'),
  occupiedEnd: instant.describe('The end plus its buffer.'),
  units: z.int(),
  status: bookingStatus,
  price: z.int(),
  paid: z.int().describe('Charges less refunds so far.'),
  cancellation,
  revision: z.int().describe('Rises by one with each change.'),
  createdAt: instant,
  title: z.string().optional(),
  metadata: z.record(z.string(), z.unknown()).optional(),
  groupId: z.string().optional().describe('Shared by a series or a basket.'),
  holdExpiresAt: instant.optional(),
  checkedInAt: instant.optional(),
  refunded: z.int().optional().describe('Given back when it was cancelled or rejected.'),
  lateFee: z.int().optional().describe('Kept on cancelling, because it was moved late.'),
  block: z.literal(true).optional().describe('A staff block on the whole resource.'),
});

export const slot = z.object({
  resourceId: z.string(),
  start: instant,
  end: instant,
  unitsLeft: z.int(),
  price: z.int(),
});

export const entryKind = z.enum(['booking', 'refund', 'move', 'adjustment', 'transfer']);

export const entry = z.object({
  id: z.string(),
  amount: z.int().describe('Negative for a charge.'),
  kind: entryKind,
  createdAt: instant,
  bookingId: z.string().optional(),
  counterpartyId: z.string().optional(),
  note: z.string().optional(),
});

export const waitlistStatus = z.enum(['waiting', 'offered', 'left', 'expired']);

export const waitlistEntry = z.object({
  id: z.string(),
  resourceId: z.string(),
  customerId: z.string(),
  start: instant,
  end: instant,
  units: z.int(),
  status: waitlistStatus,
  createdAt: instant,
  bookingId: z.string().optional().describe('The hold that it was offered.'),
});

export const role = z.enum(['admin', 'staff', 'customer']);

export type Window = z.output<typeof window>;
export type Cancellation = z.output<typeof cancellation>;
export type Resource = z.output<typeof resource>;
export type BookingStatus = z.output<typeof bookingStatus>;
export type Booking = z.output<typeof booking>;
export type Slot = z.output<typeof slot>;
export type EntryKind = z.output<typeof entryKind>;
export type Entry = z.output<typeof entry>;
export type WaitlistEntry = z.output<typeof waitlistEntry>;
export type Role = z.output<typeof role>;
