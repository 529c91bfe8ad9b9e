// Compiled against the packed package, and never run.
import {
  SlotlockError,
  isSlotlockError,
  type Booking,
  type Outbox,
  type SlotlockClient,
} from '@slotlock/client';
import type { CallableClient } from '@slotlock/client/callables';
import { useAvailability } from '@slotlock/client/react';
import type { DateTime } from 'luxon';

declare const client: SlotlockClient;
declare const small: CallableClient;
declare const outbox: Outbox;
declare const error: unknown;
declare const luxonTime: DateTime;
const times = { start: new Date(), end: luxonTime };
const request = { resourceId: 'court', ...times };

// Requests
(await client.bookings.create(request)) satisfies Booking;
client.bookings.createMany({ key: 'own', items: [request, { pool: 'courts', ...times }] });
// @ts-expect-error: no end
client.bookings.create({ resourceId: 'court', start: times.start });
// @ts-expect-error: neither a resource nor a pool
client.bookings.create(times);
// @ts-expect-error: both a resource and a pool
client.bookings.create({ ...request, pool: 'courts' });
// @ts-expect-error: a number is not a time
client.bookings.create({ ...request, start: 0 });
// @ts-expect-error: a misspelt field
client.bookings.create({ ...request, tilte: 'Doubles' });
// @ts-expect-error: optional is not nullable
client.bookings.create({ ...request, title: null });
// @ts-expect-error: no such path
client.bookings.create(request, { via: 'post' });
// @ts-expect-error: this callable takes no key
client.bookings.cancel({ bookingId: 'id', key: 'own' });
// @ts-expect-error: a date is not a time
client.overview({ from: new Date(), until: '2031-05-13', timeZone: 'UTC' });
const hours = { mon: [{ from: luxonTime, to: '17:00' }] };
// @ts-expect-error: hours are clock readings
client.resources.save({ id: 'a', name: 'A', timeZone: 'UTC', hours });
// @ts-expect-error: no such callable
client.call('createBoking', request);
// @ts-expect-error: another callable's request
client.call('getBooking', { resourceId: 'court' });
// @ts-expect-error: times come out as strings
(await client.call('createBooking', request)).booking.start.getTime();

// Errors
if (error instanceof SlotlockError) {
  if (error.reason === 'slot_taken') error.details.nearestFreeStarts satisfies string[];
  if (error.reason === 'unreachable') error.details.key satisfies string | undefined;
  // @ts-expect-error: another reason's details
  if (error.reason === 'too_short') error.details.balance;
  // @ts-expect-error: details before the reason is known
  error.details.busy;
  // @ts-expect-error: no such reason
  error.reason === 'slot_gone';
}
if (isSlotlockError(error, 'insufficient_funds')) error.details.needed satisfies number;

// Reads
const balance = client.wallet.balance();
balance.on((credits) => credits.toFixed()).catch((failure) => failure.reason)();
// @ts-expect-error: a watch is not awaited
balance.on(() => {}).then(() => {});
// @ts-expect-error: the callables entry cannot watch
small.wallet.balance().on(() => {});
// @ts-expect-error: nor book directly
small.bookings.create(request, { via: 'direct' });
// @ts-expect-error: no duration
useAvailability({ resourceId: 'court', from: times.start, to: times.end });

// Queries
const { query } = client.bookings;
query(($) => [$.field('start').gt(luxonTime), $.field('status').in(['held']), false]);
// @ts-expect-error: no such field
query(($) => $.field('colour').eq('red'));
// @ts-expect-error: no such status
query(($) => $.field('status').eq('booked'));
// @ts-expect-error: a price is a number
query(($) => $.field('price').gt('10'));
// @ts-expect-error: in takes a list
query(($) => $.field('resourceId').in('court'));
// @ts-expect-error: a status has no order
query(($) => $.field('status').gt('held'));
// @ts-expect-error: the filter was not returned
query(($) => {
  $.field('price').gt(10);
});
// @ts-expect-error: not a field to order by
query().orderBy('title');
// @ts-expect-error: times have no sum
query().sum('start');
// @ts-expect-error: a booking's field in a ledger query
client.wallet.entries(($) => $.field('status').eq('held'));
// @ts-expect-error: an entry is no cursor for bookings
query().after((await client.wallet.entries())[0]);

// Transactions
const reading = client.transaction().read(($) => $.booking('id'));
reading.write(($) => $.move({ bookingId: $.result.id, ...times }));
// @ts-expect-error: the write step comes after the read step
client.transaction().write(() => []);
// @ts-expect-error: the result is a booking
reading.write(($) => $.transfer({ toCustomerId: 'ben', amount: $.result.balance }));
// @ts-expect-error: the write step cannot read
reading.write(($) => $.booking('id'));
// @ts-expect-error: nor wait
reading.write(async ($) => $.cancel({ bookingId: 'id' }));
// @ts-expect-error: the read step cannot write
client.transaction().read(($) => $.cancel({ bookingId: 'id' }));

// The outbox
const item = await outbox.add('createBooking', request, { via: 'direct' });
if (item.state === 'confirmed') item.result.booking satisfies Booking;
// @ts-expect-error: a queued request has no booking
if (item.state === 'queued') item.result;
// @ts-expect-error: a read cannot be queued
outbox.add('getBooking', { bookingId: 'id' });
// @ts-expect-error: only a booking can be direct
outbox.add('cancelBooking', { bookingId: 'id' }, { via: 'direct' });
