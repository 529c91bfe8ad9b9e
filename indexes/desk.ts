// For the overview's sums of revenue. Its counts use the indexes of listBookings.
import { index, type Indexes } from './define.ts';

export default [
  index('bookings', 'startMs', 'paid'),
  index('bookings', 'resourceId', 'startMs', 'paid'),
] satisfies Indexes;
