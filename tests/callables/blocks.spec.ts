import { expect } from 'chai';
import { ANN, BEN, STAFF, crowd, refused, tally, useVenue, utc } from './venue.ts';

describe('staff blocks', () => {
  const v = useVenue();
  const listed = ({ id, code, customerId, start, end }) => ({ id, code, customerId, start, end });

  it('close the whole resource at no cost, whatever its hours or later capacity', async () => {
    await v.save({ capacity: 3, pricePerHour: 10, hours: {}, needsApproval: true });
    const block = await v.block('10:00-12:00', { title: 'Painting' });
    expect(block).to.include({ block: true, price: 0, status: 'confirmed' });
    for (const capacity of [9, 1]) {
      await v.save({ capacity });
      await refused(v.book(ANN, '11:00-13:00'), 'slot_taken', { unitsLeft: 0 });
      expect(await v.slots('10:00-12:00')).to.deep.equal([]);
    }
    await v.cancel(STAFF, block);
    await v.book(ANN, '11:00-13:00');
  });

  it('list the live bookings in their way, and suggest times that are wholly free', async () => {
    await v.save({
      capacity: 5,
      stepMinutes: 60,
      hours: { tue: [{ from: '09:00', to: '18:00' }] },
    });
    const inTheWay = [await v.book(ANN, '09:00-11:00'), await v.hold(BEN, '11:00-13:00')];
    await v.cancel(ANN, await v.book(ANN, '10:00-11:00'));
    await v.book(BEN, '12:00-14:00');
    await v.refusedCleanly(() => v.block('10:00-12:00'), 'slot_taken', {
      bookings: inTheWay.map(listed),
      nearestFreeStarts: ['14:00', '15:00', '16:00'].map(utc),
    });
  });

  it('can be moved, and list what is in the way of that too', async () => {
    await v.save({ capacity: 5 });
    const booking = await v.book(ANN, '12:00-13:00');
    const block = await v.block('10:00-11:00');
    await refused(v.move(STAFF, block, '10:00-13:00'), 'slot_taken', {
      bookings: [listed(booking)],
    });
    await v.move(STAFF, block, '10:00-12:00');
    await refused(v.book(BEN, '11:00-12:00'), 'slot_taken');
  });

  it('exclude every booking that they race with, or lose', async () => {
    await v.save({ capacity: 5 });
    const racing = [
      v.on(1).block('10:00-12:00'),
      ...crowd(3).map((who) => v.book(who, '11:00-12:00')),
    ];
    expect(await tally(racing)).to.be.deep.oneOf([
      { ok: 1, slot_taken: 3 },
      { ok: 3, slot_taken: 1 },
    ]);
  });
});
