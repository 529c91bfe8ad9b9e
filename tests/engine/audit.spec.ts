import { expect } from 'chai';
import { ADMIN } from '../support/service.ts';
import { ROOM_LOCK, customer, slot, startRoom, times } from './fixture.ts';

describe('audit', () => {
  const ACCOUNT = 'accounts/customer-0';
  let t, id;
  beforeEach(async () => {
    t = await startRoom({ pricePerBooking: 10 });
    await t.credit(customer(0), 10_000);
    ({ id } = (await t.call('createBooking', customer(0), slot(0))).booking);
  });
  afterEach(() => t.stop());

  const kinds = async (resourceId) =>
    [...new Set((await t.audit(resourceId)).map((violation) => violation.kind))].sort();
  const update = (path, fields) => t.db.doc(path).update(fields);
  const remove = (path) => t.db.doc(path).delete();
  const copyBooking = async () =>
    t.db.doc('bookings/copy').set({
      ...(await t.db.doc(`bookings/${id}`).get()).data(),
      price: 0,
      paid: 0,
    });

  const damage = {
    'a lock that lost its usage': [() => update(ROOM_LOCK, { usage: {} }), 'lock_mismatch'],
    'a lock that lost its ticks': [() => update(ROOM_LOCK, { ticks: [] }), 'lock_mismatch'],
    'a missing lock': [() => remove(ROOM_LOCK), 'lock_mismatch'],
    'a missing booking': [() => remove(`bookings/${id}`), 'lock_mismatch', 'payment_mismatch'],
    'a double booking': [copyBooking, 'lock_mismatch', 'over_capacity'],
    'a cancelled booking that holds time': [
      () => update(`bookings/${id}`, { status: 'cancelled' }),
      'booking_mismatch',
    ],
    'a booking moved behind its lock': [
      () => update(`bookings/${id}`, { endMs: Date.parse(slot(5).end) }),
      'booking_mismatch',
    ],
    'an edited balance': [() => update(ACCOUNT, { balance: 5 }), 'balance_mismatch'],
    'a negative balance': [
      () => update(ACCOUNT, { balance: -5 }),
      'balance_mismatch',
      'negative_balance',
    ],
    'a missing account': [() => remove(ACCOUNT), 'balance_mismatch'],
    'a missing charge': [
      () => remove(`${ACCOUNT}/entries/${id}`),
      'balance_mismatch',
      'payment_mismatch',
    ],
  };
  for (const [name, [corrupt, ...expected]] of Object.entries(damage)) {
    it(`reports ${name}`, async () => {
      expect(await kinds()).to.eql([]);
      await corrupt();
      expect(await kinds()).to.eql(expected);
    });
  }

  it('names the locks that rebuildLocks then mends', async () => {
    await remove(ROOM_LOCK);
    const lockIds = (await t.audit()).map((violation) => violation.lockId);
    await t.call('rebuildLocks', ADMIN, { lockIds });
    expect(await kinds()).to.eql([]);
  });

  it('keeps to one resource when asked, even beside ids that start alike', async () => {
    await t.call('saveResource', ADMIN, { ...t.room, id: 'room-2' });
    await t.call('createBooking', customer(0), slot(1, { resourceId: 'room-2' }));
    await update(ROOM_LOCK.replace('room', 'room-2'), { usage: {} });
    expect(await kinds('room')).to.eql([]);
    expect(await kinds('room-2')).to.eql(['lock_mismatch']);
  });

  it('does not hold past bookings to a capacity that was lowered since', async () => {
    await t.call('saveResource', ADMIN, { ...t.room, capacity: 2 });
    await t.call('createBooking', customer(0), slot(0, { key: 'second' }));
    t.clock.set('2031-05-14T00:00Z');
    await t.call('saveResource', ADMIN, t.room);
    expect(await kinds()).to.eql([]);
  });

  it('pages through everything, and finds damage on the last page', async () => {
    for (const hour of ['08', '09']) {
      await t.call('createSeries', customer(0), {
        key: hour,
        resourceId: 'room',
        start: `2031-06-01T${hour}:00`,
        end: `2031-06-01T${hour}:30`,
        rrule: 'FREQ=DAILY;COUNT=366',
      });
    }
    await t.db.doc('accounts/zzz/entries/stray').set({ v: 1, amount: 1 });
    const first = await t.call('audit', ADMIN, {});
    expect(first.violations).to.eql([]);
    expect(first.cursor).to.be.a('string');
    expect(await kinds()).to.eql(['balance_mismatch']);
  });

  it('raises no false alarm while others book and cancel', async () => {
    let busy = true;
    const work = Promise.all(
      times(3, async (lane) => {
        const { call } = t.instance();
        for (let n = 0; n < 8; n++) {
          const { booking } = await call('createBooking', customer(0), slot(1 + lane * 8 + n));
          if (n % 2) await call('cancelBooking', customer(0), { bookingId: booking.id });
        }
      }),
    ).finally(() => (busy = false));
    do expect(await t.audit()).to.eql([]);
    while (busy);
    await work;
  });

  it('refuses a cursor that it did not give', async () => {
    for (const position of ['nonsense', '[9,""]', '[0,"a/b"]', '[3,"a"]']) {
      const cursor = Buffer.from(position).toString('base64url');
      const refusal = await t.call('audit', ADMIN, { cursor }).catch((error) => error);
      expect([refusal.reason, refusal.details]).to.eql(['invalid_input', { path: 'cursor' }]);
    }
  });
});
