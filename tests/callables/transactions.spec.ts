import { expect } from 'chai';
import { ANN, BEN, STAFF, refused, span, startsOf, statusesOf, tally, times } from './venue.ts';
import { useVenue, utc } from './venue.ts';

describe('commitTransaction', () => {
  const v = useVenue();
  const commit = (who, commands, more) => v.keyed('commitTransaction', who, { commands, ...more });
  const book = (when) => ({ type: 'book', resourceId: 'room', ...span(when) });
  const move = ({ id }, when) => ({ type: 'move', bookingId: id, ...span(when) });
  const cancel = ({ id }) => ({ type: 'cancel', bookingId: id });
  const payBen = (amount) => ({ type: 'transfer', toCustomerId: 'ben', amount });
  let anns, bens;
  beforeEach(async () => {
    await v.save({ pricePerHour: 10 });
    await Promise.all([v.credit(ANN, 30), v.credit(BEN, 10)]);
    [anns, bens] = [await v.book(ANN, '10:00-11:00'), await v.book(BEN, '11:00-12:00')];
  });

  it('swaps two bookings, and offers the waitlist neither', async () => {
    await v.join({ uid: 'cat' }, '10:00-11:00');
    const { bookings } = await commit(STAFF, [
      move(anns, '11:00-12:00'),
      move(bens, '10:00-11:00'),
    ]);
    expect(startsOf(bookings)).to.deep.equal(['11:00', '10:00'].map(utc));
    expect(await v.list(STAFF)).to.deep.equal(bookings.toReversed());
  });

  it('spends a refund in the same commit, once for its key', async () => {
    const commands = [book('08:00-10:30'), cancel(anns), payBen(5)];
    const { bookings } = await commit(ANN, commands, { key: 'k' });
    expect(statusesOf(bookings)).to.deep.equal(['confirmed', 'cancelled']);
    expect(await commit(ANN, commands, { key: 'k' })).to.deep.equal({ bookings });
    expect([await v.balance(ANN), await v.balance(BEN)]).to.deep.equal([0, 5]);
  });

  it('does nothing if any command is refused, and says which', async () => {
    for (const [last, reason, details] of [
      [book('11:30-12:30'), 'slot_taken'],
      [payBen(21), 'insufficient_funds'],
      [cancel(bens), 'not_found'],
      [{ ...book('15:00-16:00'), customerId: 'ben' }, 'forbidden'],
      [book('16:00-15:00'), 'invalid_input', { path: 'commands.2.end' }],
    ]) {
      const attempt = () => commit(ANN, [cancel(anns), book('13:00-14:00'), last]);
      await v.refusedCleanly(attempt, reason, { item: 2, ...details });
    }
  });

  it('refuses to change one booking twice', async () => {
    await refused(commit(ANN, [move(anns, '13:00-14:00'), cancel(anns)]), 'invalid_input', {
      path: 'commands.1.bookingId',
    });
  });

  it('refuses when a booking has changed since it was read', async () => {
    const pay = ({ id, revision }) =>
      commit(ANN, [payBen(1)], { readBookings: [{ bookingId: id, revision }] });
    const moved = await v.move(ANN, anns, '13:00-14:00');
    await v.refusedCleanly(() => pay(anns), 'stale_read');
    await pay(moved);
  });

  it('refuses when a hold has lapsed since it was read, though no worker has run', async () => {
    const hold = await v.hold(ANN, '2031-05-14 10:00-11:00');
    const pay = ({ id, revision }) =>
      commit(ANN, [payBen(1)], { readBookings: [{ bookingId: id, revision }] });
    v.clock.set(hold.holdExpiresAt);
    await refused(pay(hold), 'stale_read');
    await pay(await v.get(hold));
  });

  it('lets one of many who read the same balance commit', async () => {
    const { version } = await v.call('getAccount', ANN, {});
    const request = { commands: [payBen(1)], readAccounts: [{ customerId: 'ann', version }] };
    const calls = times(6, (i) => v.on(i).keyed('commitTransaction', ANN, request));
    expect(await tally(calls)).to.deep.equal({ ok: 1, stale_read: 5 });
  });
});
