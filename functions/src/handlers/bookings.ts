import type { bookingCallables } from '@slotlock/core/contract/bookings';
import { createBookings } from '@slotlock/core/decide/basket';
import { createBlock, createBooking } from '@slotlock/core/decide/create';
import {
  cancelBooking,
  checkInBooking,
  confirmBooking,
  markNoShow,
  reviewBooking,
} from '@slotlock/core/decide/lifecycle';
import { rescheduleBooking } from '@slotlock/core/decide/move';
import { createSeries } from '@slotlock/core/decide/series';
import type { Handlers } from '../context.ts';
import { getBooking, getBookingHistory, listBookings } from './booking-reads.ts';
import { committing } from './committing.ts';

export const bookingHandlers: Handlers<typeof bookingCallables> = {
  createBooking: committing(createBooking),
  createBookings: committing(createBookings),
  createSeries: ({ engine }, actor, request) =>
    engine[request.dryRun ? 'read' : 'commit'](createSeries(actor, request)),
  createBlock: committing(createBlock),
  confirmBooking: committing(confirmBooking),
  cancelBooking: committing(cancelBooking),
  rescheduleBooking: committing(rescheduleBooking),
  reviewBooking: committing(reviewBooking),
  checkInBooking: committing(checkInBooking),
  markNoShow: committing(markNoShow),
  getBooking,
  getBookingHistory,
  listBookings,
};
