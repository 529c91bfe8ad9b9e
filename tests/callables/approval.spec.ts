import { expect } from 'chai';
import { ANN, BEN, STAFF, refused, tally, times, useVenue, utc } from './venue.ts';

describe('approval', () => {
  const v = useVenue();
  let request;
  beforeEach(async () => {
    const cancellation = { freeUntilMinutesBefore: 600, lateRefundPercent: 0 };
    await v.save({ needsApproval: true, pricePerBooking: 40, cancellation });
    await v.credit(ANN, 100);
    v.clock.set(utc('09:00'));
    request = await v.book(ANN, '10:00-11:00');
  });

  it('charges a request and keeps its time, and charges no more on approving', async () => {
    expect(request.status).to.equal('pending');
    await refused(v.hold(BEN, '10:00-11:00'), 'slot_taken');
    expect((await v.review(request, true)).status).to.equal('confirmed');
    expect(await v.balance(ANN)).to.equal(60);
    await refused(v.review(request, false), 'wrong_status', { status: 'confirmed' });
  });

  it('refunds a rejection in full and once, however late', async () => {
    await Promise.all(times(4, (i) => v.on(i).review(request, false)));
    expect(await v.balance(ANN)).to.equal(100);
    await refused(v.review(request, true), 'wrong_status', { status: 'rejected' });
    await v.hold(BEN, '10:00-11:00');
  });

  it('lets one verdict stand when approving races with rejecting', async () => {
    const verdicts = await tally([v.on(0).review(request, true), v.on(1).review(request, false)]);
    expect(verdicts).to.deep.equal({ ok: 1, wrong_status: 1 });
    const { status } = await v.get(request);
    expect(await v.balance(ANN)).to.equal(status === 'rejected' ? 100 : 60);
  });

  it('refunds a request that is withdrawn, even after its time', async () => {
    v.clock.set(utc('12:00'));
    expect((await v.cancel(ANN, request)).refunded).to.equal(40);
  });

  it('does not approve a new time when a keyed approval is repeated after a move', async () => {
    await v.review(request, true, { key: 'yes' });
    await v.move(ANN, request, '12:00-13:00');
    expect((await v.review(request, true, { key: 'yes' })).status).to.equal('pending');
    await refused(v.review(request, false, { key: 'yes' }), 'key_reused');
    expect((await v.review(request, true, { key: 'yes again' })).status).to.equal('confirmed');
    expect((await v.review(request, true, { key: 'once more' })).revision).to.equal(4);
  });

  it('refunds a keyed rejection once', async () => {
    await Promise.all(times(4, (i) => v.on(i).review(request, false, { key: 'no' })));
    expect(await v.balance(ANN)).to.equal(100);
    await refused(v.review(request, true, { key: 'no' }), 'key_reused');
  });

  it('does not check in at a new time when a keyed check-in is repeated after a move', async () => {
    await v.review(request, true);
    expect(await v.checkIn(STAFF, request, { key: 'here' })).to.have.property('checkedInAt');
    await v.move(STAFF, request, '12:00-13:00', { override: true });
    expect(await v.checkIn(STAFF, request, { key: 'here' })).to.not.have.property('checkedInAt');
  });

  it('cannot be skipped by confirming, holding or moving', async () => {
    expect((await v.confirm(ANN, request)).status).to.equal('pending');
    await v.review(request, true);
    expect((await v.move(ANN, request, '12:00-13:00')).status).to.equal('pending');
    const hold = await v.hold(STAFF, '14:00-15:00', { customerId: 'ann', override: true });
    await v.move(ANN, hold, '16:00-17:00');
    expect((await v.confirm(ANN, hold)).status).to.equal('pending');
  });
});
