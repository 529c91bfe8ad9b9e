import { expect } from 'chai';
import { ADMIN, ANN, BEN, CAT, STAFF, refused, span, startsOf, useVenue, utc } from './venue.ts';

describe('making a booking', () => {
  const v = useVenue();

  it('returns what was asked for, in UTC', async () => {
    await v.save({ timeZone: 'Asia/Kathmandu', capacity: 3 });
    const metadata = { seats: [[1, 2], [3]], '': null, 'a.b': { __name__: 1.5 } };
    const booking = await v.book(ANN, '10:00-11:00', { units: 2, title: 'Tea 🍵', metadata });
    expect(booking).to.deep.include({
      resourceId: 'room',
      customerId: 'ann',
      start: utc('04:15'),
      end: utc('05:15'),
      units: 2,
      status: 'confirmed',
      price: 0,
      title: 'Tea 🍵',
      metadata,
    });
    expect(await v.get(booking)).to.deep.equal(booking);
  });

  for (const capacity of [1, 2]) {
    it(`treats spans as half-open, to the millisecond, at capacity ${capacity}`, async () => {
      await v.save({ capacity });
      await v.book(ANN, '10:00-11:00', { units: capacity });
      await refused(v.book(BEN, '09:00-10:00:00.001'), 'slot_taken');
      await refused(v.book(BEN, '10:59:59.999-12:00'), 'slot_taken');
      await v.book(BEN, '09:00-10:00');
      await v.book(BEN, '11:00-12:00');
    });
  }

  it('does not double-book a single unit even when its lock has been lost', async () => {
    await v.save();
    await v.book(ANN, '10:00-11:00');
    const [lock] = await v.db.collection('locks').listDocuments();
    await lock.delete();
    await refused(v.book(BEN, '10:30-11:30'), 'slot_taken');
    await v.call('rebuildLocks', ADMIN, { lockIds: [lock.id] });
  });

  it('sees a booking of many days from a day in its middle', async () => {
    await v.save({ capacity: 2 });
    await v.book(ANN, '2031-05-01 10:00-11:00', { end: '2031-05-30T10:00', units: 2 });
    await refused(v.book(BEN, '10:00-11:00'), 'slot_taken');
  });

  it('counts capacity as the peak at any instant', async () => {
    await v.save({ capacity: 3 });
    await v.book(ANN, '09:00-10:00', { units: 2 });
    await v.book(ANN, '10:00-11:00', { units: 2 });
    await refused(v.book(BEN, '09:00-11:00', { units: 2 }), 'slot_taken', { unitsLeft: 1 });
    await v.book(BEN, '09:00-11:00');
    await refused(v.book(CAT, '12:00-13:00', { units: 4 }), 'slot_taken', { unitsLeft: 3 });
  });

  it('keeps widened spans apart, and lets buffers lie outside the hours at no cost', async () => {
    const hours = { tue: [{ from: '09:00', to: '12:00' }] };
    await v.save({ hours, bufferBeforeMinutes: 10, bufferAfterMinutes: 20, pricePerHour: 60 });
    await v.credit(ANN, 500);
    expect((await v.book(ANN, '09:00-10:00')).price).to.equal(60);
    await refused(v.book(ANN, '10:29-12:00'), 'slot_taken', {
      busy: { start: utc('08:50'), end: utc('10:20') },
    });
    await v.book(ANN, '10:30-12:00');
  });

  it('sees a buffer that reaches into the next UTC day', async () => {
    await v.save({ capacity: 2, bufferAfterMinutes: 30 });
    await v.book(ANN, '23:00-24:00', { units: 2 });
    await refused(v.book(BEN, '2031-05-14 00:15-01:00'), 'slot_taken');
  });

  it('prices each unit by elapsed time, rounded up', async () => {
    await v.save({ timeZone: 'Europe/Berlin', capacity: 5, pricePerBooking: 3, pricePerHour: 10 });
    await v.credit(ANN, 100);
    expect((await v.book(ANN, '10:00-10:25', { units: 2 })).price).to.equal(2 * (3 + 5));
    expect((await v.book(ANN, '2031-10-26 01:00-04:00')).price).to.equal(3 + 40);
    expect(await v.balance(ANN)).to.equal(100 - 16 - 43);
  });

  it('takes the last credit and no more', async () => {
    await v.save({ pricePerBooking: 40 });
    await v.credit(ANN, 39);
    const book = () => v.book(ANN, '10:00-11:00');
    await v.refusedCleanly(book, 'insufficient_funds', { balance: 39, needed: 40 });
    await v.credit(ANN, 1);
    await book();
    expect(await v.balance(ANN)).to.equal(0);
  });

  describe('hours', () => {
    it('closes days that are left out, and joins windows that touch', async () => {
      const tue = [
        { from: '12:00', to: '14:00' },
        { from: '09:00', to: '12:00' },
        { from: '15:00', to: '17:00' },
      ];
      await v.save({ hours: { tue } });
      await v.book(ANN, '11:00-13:00');
      for (const closed of ['08:59-10:00', '13:30-15:30', '2031-05-14 10:00-11:00']) {
        await refused(v.book(ANN, closed), 'outside_hours');
      }
    });

    it('runs a window into the next day, and counts steps from its opening', async () => {
      await v.save({ hours: { tue: [{ from: '22:10', to: '02:00' }] }, stepMinutes: 50 });
      const slots = await v.slots('00:00-24:00', { end: '2031-05-15', durationMinutes: 50 });
      expect(startsOf(slots)).to.deep.equal(
        ['22:10', '23:00', '23:50', '2031-05-14T00:40'].map(utc),
      );
      await refused(v.book(ANN, '2031-05-14 00:50-01:40'), 'off_step', { stepMinutes: 50 });
      await v.book(ANN, '2031-05-14 00:40-02:00');
    });

    it('replaces the hours of single dates', async () => {
      const overrides = { '2031-05-13': [{ from: '18:00', to: '19:00' }], '2031-05-20': [] };
      await v.save({ hours: { tue: [{ from: '09:00', to: '10:00' }] }, overrides });
      const slots = await v.slots('00:00-24:00', { end: '2031-05-28' });
      expect(startsOf(slots)).to.deep.equal([utc('18:00'), utc('2031-05-27T09:00')]);
      await refused(v.book(ANN, '2031-05-20 09:00-10:00'), 'outside_hours');
    });

    it('counts steps from local midnight when always open', async () => {
      await v.save({ timeZone: 'Asia/Kathmandu', stepMinutes: 60 });
      await refused(v.book(ANN, '10:00Z-11:00Z'), 'off_step');
      await v.book(ANN, '10:15Z-11:15Z');
    });
  });

  it('allows lengths, notice and the horizon right up to their bounds', async () => {
    await v.save({ minMinutes: 30, maxMinutes: 60, noticeMinutes: 120, horizonDays: 1 });
    v.clock.set(utc('08:00'));
    await refused(v.book(ANN, '07:59-08:30'), 'in_the_past');
    await refused(v.book(ANN, '09:59-10:30'), 'too_soon', { noticeMinutes: 120 });
    await refused(v.book(ANN, '10:00-10:29'), 'too_short', { minMinutes: 30 });
    await refused(v.book(ANN, '10:00-11:01'), 'too_long', { maxMinutes: 60 });
    await refused(v.book(ANN, '2031-05-15 00:00-01:00'), 'beyond_horizon', { horizonDays: 1 });
    await v.book(ANN, '10:00-10:30');
    await v.book(ANN, '2031-05-14 23:59-24:00', { end: '2031-05-15T00:59' });
  });

  describe('with override', () => {
    const forAnn = { customerId: 'ann', override: true };

    it('passes over hours, step, length, notice, the past, horizon, quota and approval', async () => {
      await v.save({
        hours: {},
        stepMinutes: 60,
        minMinutes: 60,
        maxMinutes: 60,
        noticeMinutes: 600,
        horizonDays: 0,
        quota: { perDay: 0 },
        needsApproval: true,
      });
      for (const when of ['10:07-10:08', '2030-01-01 10:00-15:00', '2031-01-06 00:01-01:01']) {
        expect(await v.book(STAFF, when, forAnn)).to.include({
          status: 'confirmed',
          customerId: 'ann',
        });
      }
    });

    it('never passes over overlap, funds or archiving', async () => {
      await v.save({ pricePerBooking: 5 });
      await v.credit(ANN, 5);
      await v.book(ADMIN, '10:00-11:00', forAnn);
      await refused(v.book(ADMIN, '10:30-11:30', forAnn), 'slot_taken');
      await refused(v.book(ADMIN, '12:00-13:00', forAnn), 'insufficient_funds');
      await v.save({ archived: true });
      await refused(v.book(ADMIN, '12:00-13:00', forAnn), 'resource_archived');
    });
  });

  describe('with a key', () => {
    beforeEach(() => v.save({ capacity: 5 }));

    it('repeats the answer whatever the order of fields or the spelling of an instant', async () => {
      const first = await v.book(ANN, '10:00Z-11:00Z', { key: 'k', metadata: { a: 1, b: 2 } });
      const again = { metadata: { b: 2, a: 1 }, units: 1, key: 'k' };
      expect(await v.book(ANN, '12:00+02:00-11:00:00.000Z', again)).to.deep.equal(first);
    });

    it('refuses the key for any other request, to any callable', async () => {
      const key = 'k';
      const booking = await v.book(ANN, '10:00-11:00', { key });
      for (const other of [
        () => v.book(ANN, '10:00-11:01', { key }),
        () => v.book(ANN, '10:00-11:00', { key, title: 'x' }),
        () => v.join(ANN, '10:00-11:00', { key }),
        () => v.move(ANN, booking, '12:00-13:00', { key }),
        () => v.call('transferCredit', ANN, { key, toCustomerId: 'ben', amount: 1 }),
      ]) {
        await v.refusedCleanly(other, 'key_reused');
      }
    });

    it('keeps each caller’s keys apart', async () => {
      const ann = await v.book(ANN, '10:00-11:00', { key: 'k' });
      const ben = await v.book(BEN, '10:00-11:00', { key: 'k' });
      expect(ben.id).to.not.equal(ann.id);
    });

    it('does not use up the key of a refused request', async () => {
      await refused(v.book(ANN, '10:00-11:00', { key: 'k', units: 6 }), 'slot_taken');
      await v.book(ANN, '12:00-13:00', { key: 'k' });
    });

    it('does not revive a cancelled booking, even once its time has passed', async () => {
      const cancelled = await v.cancel(ANN, await v.book(ANN, '10:00-11:00', { key: 'k' }));
      v.clock.set('2032-01-01');
      expect(await v.book(ANN, '10:00-11:00', { key: 'k' })).to.deep.equal(cancelled);
    });
  });

  describe('in a conflict', () => {
    it('gives the busy span and the nearest starts that can be booked', async () => {
      await v.save({ stepMinutes: 30, hours: { tue: [{ from: '09:00', to: '17:00' }] } });
      await v.book(ANN, '09:00-11:00');
      await refused(v.book(BEN, '10:00-11:00'), 'slot_taken', {
        busy: { start: utc('09:00'), end: utc('11:00') },
        nearestFreeStarts: ['11:00', '11:30', '12:00'].map(utc),
      });
    });

    it('suggests the tightest fit when there is no step', async () => {
      await v.save({ bufferAfterMinutes: 5 });
      await v.book(ANN, '09:00-10:07');
      const { details } = await refused(v.book(BEN, '10:00-11:00'), 'slot_taken');
      expect(details.nearestFreeStarts[0]).to.equal(utc('10:12'));
    });

    it('never suggests time that another part of the same request takes', async () => {
      await v.save({ stepMinutes: 60 });
      const items = ['09:00-12:00', '11:00-12:00'].map((when) => ({
        resourceId: 'room',
        ...span(when),
      }));
      await refused(v.keyed('createBookings', ANN, { items }), 'slot_taken', {
        nearestFreeStarts: ['12:00', '13:00', '14:00'].map(utc),
      });
    });
  });
});
