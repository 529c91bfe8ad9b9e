import { expect } from 'chai';
import { ANN, BEN, STAFF, crowd, refused, span, statusesOf, tally, times } from './venue.ts';
import { useVenue } from './venue.ts';

const resourcesOf = (bookings) => bookings.map((booking) => booking.resourceId);

describe('baskets', () => {
  const v = useVenue();
  const LESSON = ['coach', 'court', 'racket'];
  const itemsOf = (ids, when = '10:00-11:00') =>
    ids.map((resourceId) => ({ resourceId, ...span(when) }));
  const buy = (who, items, more) => v.keyed('createBookings', who, { items, ...more });
  beforeEach(async () => {
    await Promise.all(LESSON.map((id) => v.save({ id, pricePerBooking: 10 })));
    await Promise.all([v.credit(ANN, 30), v.credit(BEN, 300)]);
  });

  it('book a coach, a court and a racket as one group, once for a key', async () => {
    const { bookings } = await buy(ANN, itemsOf(LESSON), { key: 'k' });
    expect(resourcesOf(bookings)).to.deep.equal(LESSON);
    expect(new Set(bookings.map((booking) => booking.groupId))).to.have.keys(bookings[0].id);
    expect(await buy(ANN, itemsOf(LESSON), { key: 'k' })).to.deep.equal({ bookings });
    expect(await v.balance(ANN)).to.equal(0);
  });

  it('book nothing if one item is taken, and say which', async () => {
    await v.book(BEN, '10:30-11:30', { resourceId: 'racket' });
    await v.refusedCleanly(() => buy(ANN, itemsOf(LESSON)), 'slot_taken', {
      item: 2,
      resourceId: 'racket',
    });
  });

  it('book nothing if the items clash with each other, or cost too much together', async () => {
    await v.refusedCleanly(() => buy(ANN, itemsOf(['court', 'court'])), 'slot_taken', { item: 1 });
    const four = [...itemsOf(LESSON), ...itemsOf(['court'], '12:00-13:00')];
    await v.refusedCleanly(() => buy(ANN, four), 'insufficient_funds');
  });

  it('can be cancelled together', async () => {
    const { bookings } = await buy(ANN, itemsOf(LESSON));
    await v.cancel(ANN, bookings[1], { scope: 'all' });
    expect(statusesOf(await v.list(ANN))).to.deep.equal(times(3, () => 'cancelled'));
    expect(await v.balance(ANN)).to.equal(30);
  });

  it('do not deadlock in opposite orders on two instances', async () => {
    await v.credit(ANN, 270);
    const calls = times(16, (i) => {
      const hour = 10 + Math.floor(i / 2);
      const items = itemsOf(i % 2 ? LESSON : LESSON.toReversed(), `${hour}:00-${hour}:30`);
      return v.on(i).keyed('createBookings', i % 2 ? ANN : BEN, { items });
    });
    expect(await tally(calls)).to.deep.equal({ ok: 8, slot_taken: 8 });
    expect(await v.list(STAFF)).to.have.length(24);
  });
});

describe('pools', () => {
  const v = useVenue();
  const COURTS = ['a', 'b', 'c'];
  const pool = 'courts';
  const basket = (...items) =>
    v.keyed('createBookings', ANN, {
      items: items.map(([when, target = { pool }]) => ({ ...span(when), ...target })),
    });
  beforeEach(() => Promise.all(COURTS.map((id) => v.save({ id, pool }))));

  it('give out every member in a race, and only then refuse', async () => {
    const calls = crowd(8).map((who, i) => v.on(i).book(who, '10:00-11:00', { pool }));
    expect(await tally(calls)).to.deep.equal({ ok: 3, slot_taken: 5 });
    expect(resourcesOf(await v.list(STAFF))).to.have.members(COURTS);
  });

  it('spread a day’s bookings evenly', async () => {
    for (let hour = 10; hour < 19; hour++) await v.book(ANN, `${hour}:00-${hour}:30`, { pool });
    expect(resourcesOf(await v.list(ANN))).to.have.members([...COURTS, ...COURTS, ...COURTS]);
  });

  it('do not always start an empty day with the same member', async () => {
    await Promise.all(
      times(15, (i) => v.book(ANN, `2031-05-${10 + i} 10:00-11:00`, { pool, key: `k${i}` })),
    );
    expect(new Set(resourcesOf(await v.list(ANN)))).to.have.keys(COURTS);
  });

  it('pass over members that are closed, archived or too dear', async () => {
    await v.save({ id: 'a', pool, hours: {} });
    await v.save({ id: 'b', pool, archived: true });
    await v.save({ id: 'd', pool, pricePerBooking: 5 });
    await v.book(BEN, '06:00-09:00', { resourceId: 'c' });
    expect((await v.book(ANN, '10:00-11:00', { pool })).resourceId).to.equal('c');
    await refused(v.book(ANN, '10:00-11:00', { pool }), 'insufficient_funds');
  });

  it('say that all are taken when they are, even to a customer at a member’s quota', async () => {
    await v.save({ id: 'a', pool, quota: { perDay: 1 } });
    await v.book(ANN, '08:00-09:00', { resourceId: 'a' });
    for (const _ of COURTS) await v.book(BEN, '10:00-11:00', { pool });
    const { details } = await refused(v.book(ANN, '10:00-11:00', { pool }), 'slot_taken');
    expect(details.nearestFreeStarts).to.have.length(3);
  });

  it('list the slots of every member in time order', async () => {
    await v.book(ANN, '10:00-11:00', { resourceId: 'b' });
    expect(resourcesOf(await v.slots('10:00-12:00', { pool }))).to.deep.equal([
      'a',
      'c',
      ...COURTS,
    ]);
  });

  it('leave a basket’s named member to the item that names it', async () => {
    const hour = '10:00-11:00';
    const { bookings } = await basket([hour], [hour], [hour, { resourceId: 'b' }]);
    expect(resourcesOf(bookings).slice(0, 2)).to.have.members(['a', 'c']);
  });

  it('leave the only member that suits a basket’s later item to that item', async () => {
    await v.book(BEN, '11:00-12:00', { resourceId: 'b' });
    await v.book(BEN, '10:00-12:00', { resourceId: 'c' });
    const { bookings } = await basket(['10:00-11:00'], ['10:00-12:00']);
    expect(resourcesOf(bookings)).to.deep.equal(['b', 'a']);
  });
});
