import { expect } from 'chai';
import { ANN, BEN, refused, span, tally, times, useVenue, utc } from './venue.ts';

describe('quotas', () => {
  const v = useVenue();
  const over = (quota, limit, call) => refused(call, 'quota_exceeded', { quota, limit });

  it('count local days, for each customer', async () => {
    await v.save({ timeZone: 'Pacific/Auckland', quota: { perDay: 1 } });
    await v.book(ANN, '00:00-01:00');
    await over('perDay', 1, v.book(ANN, '23:00-24:00'));
    await v.book(BEN, '23:00-24:00');
    await v.book(ANN, '2031-05-12 23:00-24:00');
  });

  it('count local weeks from Monday', async () => {
    await v.save({ timeZone: 'America/Los_Angeles', quota: { perWeek: 1 } });
    await v.book(ANN, '2031-05-12 00:00-01:00');
    await over('perWeek', 1, v.book(ANN, '2031-05-18 23:00-24:00'));
    await v.book(ANN, '2031-05-11 23:00-24:00');
    await v.book(ANN, '2031-05-19 00:00-01:00');
  });

  it('count a booking as active until it ends', async () => {
    await v.save({ quota: { active: 1 } });
    await v.book(ANN, '10:00-11:00');
    v.clock.set(utc('10:59'));
    await over('active', 1, v.book(ANN, '15:00-16:00'));
    v.clock.set(utc('11:00'));
    await v.book(ANN, '15:00-16:00');
  });

  it('count holds and requests, but not what has lapsed, was rejected or was cancelled', async () => {
    await v.save({ quota: { perWeek: 1 }, needsApproval: true });
    const hold = await v.hold(ANN, '2031-05-12 10:00-11:00');
    const book = () => v.book(ANN, '12:00-13:00');
    await over('perWeek', 1, book());
    v.clock.set(hold.holdExpiresAt);
    const request = await book();
    await over('perWeek', 1, v.book(ANN, '15:00-16:00'));
    await v.review(request, false);
    await v.cancel(ANN, await book());
    await book();
  });

  it('count the parts of a basket, and a booking that moves in from another day', async () => {
    await v.save({ quota: { perDay: 1 } });
    const items = ['10:00-11:00', '12:00-13:00'].map((when) => ({
      resourceId: 'room',
      ...span(when),
    }));
    await over('perDay', 1, v.keyed('createBookings', ANN, { items }));
    await v.book(ANN, '10:00-11:00');
    await over(
      'perDay',
      1,
      v.move(ANN, await v.book(ANN, '2031-05-14 10:00-11:00'), '12:00-13:00'),
    );
  });

  for (const quota of ['perWeek', 'active']) {
    it(`hold ${quota} when bookings that share no day race on two instances`, async () => {
      await v.save({ quota: { [quota]: 2 } });
      const calls = times(7, (i) => v.on(i).book(ANN, `2031-05-${12 + i} 10:00-11:00`));
      expect(await tally(calls)).to.deep.equal({ ok: 2, quota_exceeded: 5 });
    });
  }
});
