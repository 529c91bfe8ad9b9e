import { z } from 'zod';
import { EVENT_TYPES } from '../events.ts';
import { CODE_LENGTH } from '../ids.ts';
import type { Callables } from './define.ts';
import * as field from './fields.ts';
import { booking, bookingStatus, instant } from './shapes.ts';

const { key } = field;
const span = { start: field.time, end: field.time };
const keyAgainstMoves = key
  .optional()
  .describe('With it, a repeat has no effect even if a move has undone the first.');
const bookingId = field.documentId;
const override = z
  .boolean()
  .default(false)
  .describe('Staff only: pass over hours, step, length, lead time, quota and approval.');

const details = {
  ...span,
  units: field.units.default(1),
  title: field.shortText.optional(),
  metadata: field.metadata.optional(),
  hold: z.boolean().default(false).describe('Hold the time, and charge only when confirmed.'),
  customerId: field.documentId.optional().describe('Staff only: book for this customer.'),
  override,
};

export const bookingItem = z
  .strictObject({
    resourceId: field.resourceId.optional(),
    pool: field.poolName.optional(),
    ...details,
  })
  .superRefine(field.needsOneOf('resourceId', 'pool'));

export const move = z.strictObject({
  bookingId,
  ...span,
  resourceId: field.resourceId.optional(),
  override,
});

export const cancel = z.strictObject({
  bookingId,
  fullRefund: z.boolean().default(false).describe('Staff only: waive any cancellation fee.'),
});

export type BookingItem = z.output<typeof bookingItem>;
export type Move = z.output<typeof move>;
export type Cancel = z.output<typeof cancel>;

const oneBooking = z.object({ booking });
const bookings = z.array(booking);
const byId = z.strictObject({ bookingId });
const fieldValue = z.union([z.string(), z.number()]);

export const bookingCallables = {
  createBooking: {
    who: 'customer',
    summary: 'Books one resource, or any free member of a pool.',
    request: bookingItem.safeExtend({ key }),
    result: oneBooking,
  },
  createBookings: {
    who: 'customer',
    summary: 'Books a basket of items, all or none.',
    request: z.strictObject({
      key,
      items: field.parts(bookingItem),
    }),
    result: z.object({ bookings }),
  },
  createSeries: {
    who: 'customer',
    summary: 'Books every date of an RFC 5545 rule.',
    request: z.strictObject({
      key,
      resourceId: field.resourceId,
      ...details,
      rrule: z.string().max(1000).describe('For example FREQ=WEEKLY;COUNT=6.'),
      onConflict: z.enum(['refuse', 'skip']).default('refuse'),
      dryRun: z.boolean().default(false).describe('Give the answer and store nothing.'),
    }),
    result: z.object({
      bookings,
      skipped: z.array(
        z.object({ occurrence: z.int(), start: instant, end: instant, reason: z.string() }),
      ),
    }),
  },
  createBlock: {
    who: 'staff',
    summary: 'Closes a whole resource for a span, or lists the bookings in the way.',
    request: z.strictObject({
      key,
      resourceId: field.resourceId,
      ...span,
      title: field.shortText.optional(),
    }),
    result: oneBooking,
  },
  confirmBooking: {
    who: 'customer',
    summary: 'Turns a hold into a booking, and charges for it. Safe to repeat.',
    request: byId,
    result: oneBooking,
  },
  cancelBooking: {
    who: 'customer',
    summary: 'Cancels and refunds a booking, or more of its series or basket. Safe to repeat.',
    request: cancel.extend({ scope: z.enum(['this', 'following', 'all']).default('this') }),
    result: z.object({
      booking,
      bookings: bookings.optional().describe('With a wider scope: all that are now cancelled.'),
    }),
  },
  rescheduleBooking: {
    who: 'customer',
    summary: 'Moves a booking to another time or resource, and settles the difference in price.',
    request: move.extend({ key }),
    result: oneBooking,
  },
  reviewBooking: {
    who: 'staff',
    summary: 'Approves a pending booking, or rejects it with a full refund. Safe to repeat.',
    request: byId.extend({ approve: z.boolean(), key: keyAgainstMoves }),
    result: oneBooking,
  },
  checkInBooking: {
    who: 'customer',
    summary: 'Records that the customer has arrived. Safe to repeat.',
    request: byId.extend({ key: keyAgainstMoves }),
    result: oneBooking,
  },
  markNoShow: {
    who: 'staff',
    summary: 'Releases a started booking that nobody came to, with no refund. Safe to repeat.',
    request: byId,
    result: oneBooking,
  },
  getBooking: {
    who: 'customer',
    summary: 'Finds a booking by its id or its code.',
    request: z
      .strictObject({
        bookingId: bookingId.optional(),
        code: z.string().length(CODE_LENGTH).regex(/^\w+$/, 'must be a booking code').optional(),
      })
      .superRefine(field.needsOneOf('bookingId', 'code')),
    result: oneBooking,
  },
  getBookingHistory: {
    who: 'customer',
    summary: 'Lists who changed a booking, what and when, oldest first.',
    request: byId,
    result: z.object({
      history: z.array(
        z.object({
          type: z.enum(EVENT_TYPES),
          at: instant,
          actorId: z.string().nullable().describe('Null for a change that nobody asked for.'),
          changes: z.record(z.string(), z.object({ from: fieldValue, to: fieldValue })),
        }),
      ),
    }),
  },
  listBookings: {
    who: 'customer',
    summary: 'Lists bookings by start, or latest first when finished. Customers see their own.',
    request: z.strictObject({
      resourceId: field.resourceId.optional(),
      customerId: field.documentId.optional(),
      from: field.time.optional().describe('Only bookings that end after this.'),
      to: field.time.optional().describe('Only bookings that start before this.'),
      status: bookingStatus.optional(),
      when: z.enum(['upcoming', 'live', 'finished']).optional(),
      ...field.page,
    }),
    result: z.object({ bookings, cursor: z.string().optional() }),
  },
} satisfies Callables;
