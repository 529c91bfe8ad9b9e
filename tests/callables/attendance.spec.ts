import { expect } from 'chai';
import { ANN, BEN, STAFF, refused, statusesOf, tally, useVenue, utc } from './venue.ts';

describe('check-in and no-shows', () => {
  const v = useVenue();
  let booking;
  beforeEach(async () => {
    await v.save({ capacity: 2, noShowAfterMinutes: 15, pricePerBooking: 10 });
    await v.credit(ANN, 20);
    booking = await v.book(ANN, '10:00-12:00');
  });

  it('lets a customer check in from an hour before the start, and keeps the first time', async () => {
    v.clock.set(utc('08:59'));
    await refused(v.checkIn(ANN, booking), 'not_started');
    for (const time of ['09:00', '10:00']) {
      v.clock.set(utc(time));
      expect((await v.checkIn(ANN, booking)).checkedInAt).to.equal(utc('09:00'));
    }
    await refused(v.noShow(booking), 'wrong_status');
  });

  it('leaves checking in after the end to staff', async () => {
    v.clock.set(utc('12:00'));
    await refused(v.checkIn(ANN, booking), 'in_the_past');
    expect((await v.checkIn(STAFF, booking)).checkedInAt).to.equal(utc('12:00'));
  });

  it('lets staff release a started booking, with no refund', async () => {
    await refused(v.noShow(booking), 'not_started');
    v.clock.set(utc('10:00'));
    expect(statusesOf([await v.noShow(booking), await v.noShow(booking)])).to.deep.equal([
      'no_show',
      'no_show',
    ]);
    await refused(v.cancel(ANN, booking), 'wrong_status', { status: 'no_show' });
    expect(await v.balance(ANN)).to.equal(10);
    await v.hold(BEN, '10:00-12:00', { units: 2 });
  });

  it('releases those who have not checked in when the grace period ends', async () => {
    const present = await v.book(ANN, '10:00-13:00');
    v.clock.set(utc('10:14:59.999'));
    await v.checkIn(ANN, present);
    await v.runWorkers();
    expect(statusesOf(await v.list(ANN))).to.deep.equal(['confirmed', 'confirmed']);
    v.clock.set(utc('10:15'));
    await v.runWorkers();
    expect(statusesOf(await v.list(ANN))).to.deep.equal(['no_show', 'confirmed']);
  });

  it('counts the grace period from the new start of a moved booking', async () => {
    await v.runWorkers();
    await v.move(ANN, booking, '11:00-13:00');
    for (const [time, status] of [
      ['11:14', 'confirmed'],
      ['11:15', 'no_show'],
    ]) {
      v.clock.set(utc(time));
      await v.runWorkers();
      expect((await v.get(booking)).status).to.equal(status);
    }
  });

  it('lets one of a check-in and a no-show win their race', async () => {
    v.clock.set(utc('10:05'));
    const verdicts = await tally([v.on(0).checkIn(ANN, booking), v.on(1).noShow(booking)]);
    expect(verdicts).to.deep.equal({ ok: 1, wrong_status: 1 });
  });
});
