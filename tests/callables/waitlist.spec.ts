import { expect } from 'chai';
import { ANN, BEN, CAT, STAFF, crowd, refused, statusesOf, tally, times } from './venue.ts';
import { useVenue, utc } from './venue.ts';

describe('the waitlist', () => {
  const v = useVenue();
  const HOUR = '10:00-11:00';
  const NEWCOMER = { uid: 'newcomer' };
  const entries = async (filters, who = STAFF) =>
    (await v.call('listWaitlist', who, filters)).entries;
  const holders = async () =>
    (await v.list(STAFF, { status: 'held' })).map((hold) => hold.customerId);
  const leave = async (who, { id }) => (await v.call('leaveWaitlist', who, { entryId: id })).entry;

  it('can be joined once for a key, listed, and left more than once', async () => {
    await v.save();
    const booking = await v.book(ANN, HOUR);
    const entry = await v.join(BEN, HOUR, { key: 'k' });
    expect(entry).to.include({ status: 'waiting', customerId: 'ben', start: utc('10:00') });
    expect(await v.join(BEN, HOUR, { key: 'k' })).to.deep.equal(entry);
    expect(await entries({}, BEN)).to.deep.equal([entry]);
    expect(statusesOf([await leave(BEN, entry), await leave(BEN, entry)])).to.deep.equal([
      'left',
      'left',
    ]);
    await v.cancel(ANN, booking);
    expect(await holders()).to.deep.equal([]);
  });

  it('is listed by every combination of filters, and an entry expires at its start', async () => {
    await v.save();
    await v.book(ANN, '10:00-13:00');
    const [missed, waiting] = [await v.join(BEN, HOUR), await v.join(BEN, '12:00-13:00')];
    v.clock.set(utc('10:01'));
    for (const filters of [{}, { resourceId: 'room' }].flatMap((one) => [
      one,
      { ...one, customerId: 'ben' },
    ])) {
      expect(await entries(filters)).to.have.length(2);
      expect(await entries({ ...filters, status: 'waiting' })).to.deep.equal([waiting]);
      expect(await entries({ ...filters, status: 'expired' })).to.deep.equal([
        { ...missed, status: 'expired' },
      ]);
    }
  });

  for (const [cause, settings, take, free] of [
    ['a cancellation', {}, () => v.book(ANN, HOUR), (taken) => v.cancel(ANN, taken)],
    ['a move', {}, () => v.book(ANN, HOUR), (taken) => v.move(ANN, taken, '12:00-13:00')],
    [
      'a rejection',
      { needsApproval: true },
      () => v.book(ANN, HOUR),
      (taken) => v.review(taken, false),
    ],
    [
      'an expiry',
      {},
      () => v.hold(ANN, HOUR),
      (taken) => (v.clock.set(taken.holdExpiresAt), v.runWorkers()),
    ],
    ['lifting a block', {}, () => v.block(HOUR), (taken) => v.cancel(STAFF, taken)],
    [
      'a no-show',
      {},
      () => v.book(ANN, '09:00-11:00'),
      (taken) => (v.clock.set(taken.start), v.noShow(taken)),
    ],
  ]) {
    it(`is offered time in the very commit in which ${cause} frees it`, async () => {
      await v.save(settings);
      const taken = await take();
      await v.join(BEN, HOUR);
      await v.join(CAT, HOUR);
      await free(taken);
      const [first, second] = await entries();
      expect(statusesOf([first, second])).to.deep.equal(['offered', 'waiting']);
      const [freed, offer] = await v.db.getAll(
        ...[taken.id, first.bookingId].map((id) => v.db.doc(`bookings/${id}`)),
      );
      expect(offer.data()).to.include({ customerId: 'ben', status: 'held' });
      expect(offer.createTime).to.deep.equal(freed.updateTime);
    });
  }

  it('lets no newcomer slip in while a booking is cancelled', async () => {
    await v.save();
    const booking = await v.book(ANN, HOUR);
    await v.join(BEN, HOUR);
    const rush = () => crowd(6).map((who, i) => v.on(i).book(who, HOUR));
    expect(await tally([...rush(), v.cancel(ANN, booking), ...rush()])).to.deep.equal({
      ok: 1,
      slot_taken: 12,
    });
    expect(await holders()).to.deep.equal(['ben']);
  });

  it('misses nobody who joins at the moment of a cancellation', async () => {
    await v.save();
    for (const hour of ['10', '11', '12', '13']) {
      const when = `${hour}:00-${hour}:30`;
      const booking = await v.book(ANN, when);
      await Promise.all([v.on(0).cancel(ANN, booking), v.on(1).join(BEN, when)]);
    }
    expect(await holders()).to.deep.equal(times(4, () => 'ben'));
  });

  it('passes a lapsed offer to the next entry, with or without a worker', async () => {
    await v.save({ pricePerBooking: 10 });
    const hold = await v.hold(ANN, HOUR);
    await v.join(BEN, HOUR);
    await v.join(CAT, HOUR);
    v.clock.set(hold.holdExpiresAt);
    await refused(v.hold(NEWCOMER, HOUR), 'slot_taken');
    expect(await holders()).to.deep.equal(['ben']);
    v.clock.advance({ minutes: 10 });
    await v.runWorkers();
    const [offer] = await v.list(CAT);
    await v.credit(CAT, 10);
    expect(await v.confirm(CAT, offer)).to.include({ status: 'confirmed', paid: 10 });
  });

  it('comes before a newcomer who wants only the part beside a lapsed hold', async () => {
    await v.save();
    const hold = await v.hold(ANN, HOUR);
    await v.join(BEN, '10:00-12:00');
    v.clock.set(hold.holdExpiresAt);
    await refused(v.book(NEWCOMER, '11:00-12:00'), 'slot_taken');
    expect(await holders()).to.deep.equal(['ben']);
  });

  it('passes on an offer that is given up', async () => {
    await v.save();
    const offered = await v.join(BEN, HOUR);
    expect(offered.status).to.equal('offered');
    await v.join(CAT, HOUR);
    await leave(BEN, offered);
    expect(await holders()).to.deep.equal(['cat']);
  });

  it('serves in the order of joining, though the instances’ clocks differ', async () => {
    await v.save({ capacity: 3 });
    const booking = await v.book(ANN, HOUR, { units: 3 });
    const customers = crowd(8);
    for (const [index, who] of customers.entries()) {
      await v.on(index).join(who, HOUR);
      v.clock.advance({ ms: index % 2 ? 5 : -5 });
    }
    const uids = customers.map((who) => who.uid);
    expect((await entries({ resourceId: 'room' })).map((entry) => entry.customerId)).to.deep.equal(
      uids,
    );
    await v.cancel(ANN, booking);
    expect(await holders()).to.have.members(uids.slice(0, 3));
  });

  it('passes over entries that do not fit, which keep their place', async () => {
    await v.save({ capacity: 3, quota: { perDay: 1 } });
    const [pair, single] = [await v.book(ANN, HOUR, { units: 2 }), await v.book(STAFF, HOUR)];
    const atQuota = { uid: 'at-quota' };
    await v.book(atQuota, '15:00-16:00');
    await v.join(atQuota, HOUR);
    await v.join(BEN, HOUR, { units: 2 });
    await v.join(CAT, HOUR);
    await v.join(NEWCOMER, HOUR);
    await v.cancel(STAFF, single);
    expect(await holders()).to.deep.equal(['cat']);
    await v.cancel(ANN, pair);
    expect(await holders()).to.have.members(['cat', 'ben']);
  });

  it('is offered the seats that a higher capacity adds', async () => {
    await v.save();
    await v.book(ANN, HOUR);
    for (const who of [BEN, CAT]) await v.join(who, HOUR);
    await v.save({ capacity: 2 });
    expect(await holders()).to.deep.equal(['ben']);
  });

  it('is offered time that only a buffer added since had kept from it', async () => {
    await v.save();
    const [same, next] = [await v.book(ANN, HOUR), await v.book(ANN, '11:00-12:00')];
    await v.join(BEN, HOUR);
    await v.save({ bufferAfterMinutes: 15 });
    await v.cancel(ANN, same);
    expect(await holders()).to.deep.equal([]);
    await v.cancel(ANN, next);
    expect(await holders()).to.deep.equal(['ben']);
  });

  it('reaches an entry behind more than a hundred whose customers are at their quota', async () => {
    await v.save({ capacity: 110, quota: { perDay: 1 } });
    const booking = await v.book(ANN, HOUR, { units: 110 });
    await Promise.all(crowd(110).flatMap((who) => [v.join(who, HOUR), v.book(who, '15:00-16:00')]));
    await v.join(BEN, HOUR);
    await v.cancel(ANN, booking);
    expect(await holders()).to.deep.equal(['ben']);
  });

  it('refuses an entry that could never be booked, and a twenty-first', async () => {
    await v.save({ capacity: 2, maxMinutes: 60 });
    await refused(v.join(BEN, '10:00-12:00'), 'too_long');
    await refused(v.join(BEN, HOUR, { units: 3 }), 'invalid_input', { path: 'units' });
    await v.book(ANN, HOUR, { units: 2 });
    expect(await tally(times(22, (i) => v.on(i).join(BEN, HOUR)))).to.deep.equal({
      ok: 20,
      limit_exceeded: 2,
    });
  });
});
