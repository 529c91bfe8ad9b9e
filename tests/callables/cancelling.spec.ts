import { expect } from 'chai';
import { ANN, BEN, STAFF, refused, times, useVenue, utc } from './venue.ts';

describe('cancelling', () => {
  const v = useVenue();
  const policy = { freeUntilMinutesBefore: 120, lateRefundPercent: 50 };

  async function bookFor99(cancellation) {
    await v.save({ pricePerBooking: 99, cancellation });
    await v.credit(ANN, 99);
    return v.book(ANN, '10:00-11:00');
  }

  for (const [time, cancellation, refund] of [
    ['10:00', undefined, 99],
    ['10:00:00.001', undefined, 0],
    ['08:00', policy, 99],
    ['08:00:00.001', policy, 49],
    ['10:00:00.001', policy, 0],
  ]) {
    const terms = cancellation ? 'half back in the last two hours' : 'no policy';
    it(`gives back ${refund} of 99 at ${time} for a start at 10:00, with ${terms}`, async () => {
      const booking = await bookFor99(cancellation);
      v.clock.set(utc(time));
      expect(await v.cancel(ANN, booking)).to.include({ status: 'cancelled', refunded: refund });
      expect(await v.balance(ANN)).to.equal(refund);
    });
  }

  it('frees the time, and refunds once however often it is asked', async () => {
    const booking = await bookFor99();
    const answers = await Promise.all(times(6, (i) => v.on(i).cancel(ANN, booking)));
    expect(answers).to.deep.equal(times(6, () => answers[0]));
    expect(await v.balance(ANN)).to.equal(99);
    expect(await v.slots('10:00-11:00')).to.have.length(1);
  });

  it('keeps the price and policy that the booking was made with', async () => {
    const booking = await bookFor99(policy);
    await v.save({ pricePerBooking: 500, cancellation: { freeUntilMinutesBefore: 9999 } });
    v.clock.set(utc('09:00'));
    expect((await v.cancel(ANN, booking)).refunded).to.equal(49);
  });

  it('lets staff waive the fee, and refunds the customer', async () => {
    const booking = await bookFor99(policy);
    v.clock.set(utc('09:00'));
    await refused(v.cancel(ANN, booking, { fullRefund: true }), 'forbidden');
    await v.cancel(STAFF, booking, { fullRefund: true });
    expect([await v.balance(ANN), await v.balance(STAFF)]).to.deep.equal([99, 0]);
  });

  it('leaves a booking that is over to staff', async () => {
    const booking = await bookFor99();
    v.clock.set(utc('11:00'));
    await refused(v.cancel(ANN, booking), 'in_the_past');
    expect(await v.cancel(STAFF, booking)).to.include({ status: 'cancelled', refunded: 0 });
  });

  it('frees only its own seats of a shared span', async () => {
    await v.save({ capacity: 5 });
    await v.book(BEN, '10:00-11:00', { units: 2 });
    await v.cancel(ANN, await v.book(ANN, '10:00-11:00', { units: 3 }));
    expect((await v.slots('10:00-11:00'))[0].unitsLeft).to.equal(3);
  });
});
