import { expect } from 'chai';
import { ANN, BEN, STAFF, refused, span, times, useVenue, utc } from './venue.ts';

describe('reading bookings', () => {
  const v = useVenue();

  async function allPages(who, request) {
    const pages = [];
    let cursor;
    do {
      const page = await v.call('listBookings', who, { ...request, cursor });
      pages.push(page.bookings);
      cursor = page.cursor;
    } while (cursor);
    return pages;
  }

  it('lists the right bookings in order for every combination of filters', async () => {
    for (const id of ['room', 'hall']) await v.save({ id, capacity: 9 });
    const spans = ['07:00-08:00', '09:00-12:00', '09:00-10:00', '10:00-11:00', '13:00-14:00'];
    const made = [];
    for (const [index, when] of [...spans, ...spans, ...spans, ...spans].entries()) {
      const [who, resourceId] = [index % 2 ? ANN : BEN, index % 4 < 2 ? 'room' : 'hall'];
      made.push(await v.book(who, when, { resourceId, hold: index % 3 === 0 }));
    }
    const now = utc('10:00');
    v.clock.set(now);
    const all = await Promise.all(made.map(v.get));
    const isWhen = {
      upcoming: ({ start }) => start > now,
      live: ({ start, end }) => start <= now && now < end,
      finished: ({ end }) => end <= now,
    };
    const options = {
      resourceId: ['room'],
      customerId: ['ann'],
      status: ['confirmed', 'expired'],
      from: [utc('08:00')],
      to: [utc('13:00')],
      when: Object.keys(isWhen),
    };
    const combinations = Object.entries(options).reduce(
      (sofar, [name, values]) =>
        sofar.flatMap((one) => [one, ...values.map((value) => ({ ...one, [name]: value }))]),
      [{}],
    );
    for (const filters of combinations) {
      const { from = '0', to = '9', when, ...equal } = filters;
      const expected = all
        .filter((booking) =>
          Object.entries(equal).every(([name, value]) => booking[name] === value),
        )
        .filter((booking) => booking.end > from && booking.start < to)
        .filter(isWhen[when] ?? (() => true))
        .sort((a, b) => (a.start + a.end + a.id < b.start + b.end + b.id ? -1 : 1));
      if (when === 'finished') expected.reverse();
      const pages = await allPages(STAFF, { ...filters, limit: 3 });
      expect(pages.flat(), JSON.stringify(filters)).to.deep.equal(expected);
    }
  });

  it('pages through bookings with the same span, and ends on a full page with no cursor', async () => {
    await v.save({ capacity: 6 });
    const made = await Promise.all(times(6, () => v.book(ANN, '10:00-11:00')));
    const pages = await allPages(ANN, { limit: 2 });
    expect(pages.map((page) => page.length)).to.deep.equal([2, 2, 2]);
    expect(pages.flat()).to.have.deep.members(made);
  });

  it('tells live holds from lapsed ones before any worker has run', async () => {
    await v.save();
    const lapsed = await v.hold(ANN, '10:00-11:00');
    v.clock.set(lapsed.holdExpiresAt);
    const live = await v.hold(ANN, '2031-05-14 10:00-11:00');
    expect(await v.list(ANN, { status: 'held' })).to.deep.equal([live]);
    const unswept = await v.list(ANN, { status: 'expired' });
    expect(unswept.map(({ id }) => id)).to.deep.equal([lapsed.id]);
    await v.runWorkers();
    expect(await v.list(ANN, { status: 'expired' })).to.deep.equal(unswept);
  });

  it('finds a booking that began a year before the range', async () => {
    await v.save();
    const long = await v.book(ANN, '10:00-11:00', { end: '2032-05-13T10:00' });
    expect(await v.list(ANN, { from: '2032-05-13T09:59Z' })).to.deep.equal([long]);
  });

  it('reads a range in the resource’s zone, and needs an offset without a resource', async () => {
    await v.save({ timeZone: 'Asia/Tokyo' });
    const booking = await v.book(ANN, '01:00-02:00');
    const day = { from: '2031-05-13', to: '2031-05-14' };
    expect(await v.list(ANN, { resourceId: 'room', ...day })).to.deep.equal([booking]);
    await refused(v.list(ANN, day), 'invalid_input', { path: 'from' });
  });

  it('finds a booking by its code in either case', async () => {
    await v.save();
    const booking = await v.book(ANN, '10:00-11:00');
    expect(booking.code).to.match(/^[0-9A-F]{10}$/);
    for (const code of [booking.code, booking.code.toLowerCase()]) {
      expect(await v.call('getBooking', ANN, { code })).to.deep.equal({ booking });
    }
    await refused(v.call('getBooking', ANN, { code: 'ZZZZZZZZZZ' }), 'not_found');
  });

  it('says when a code matches two bookings, but only to someone who may see both', async () => {
    await v.save();
    const { id, code } = await v.cancel(ANN, await v.book(ANN, '10:00-11:00'));
    const stored = (await v.db.doc(`bookings/${id}`).get()).data();
    await v.db
      .doc(`bookings/${code.toLowerCase().padEnd(32, '0')}`)
      .set({ ...stored, customerId: 'ben' });
    await refused(v.call('getBooking', STAFF, { code }), 'ambiguous_code');
    expect((await v.call('getBooking', ANN, { code })).booking.id).to.equal(id);
  });

  it('keeps a history of who changed what and when', async () => {
    await v.save({ needsApproval: true, pricePerHour: 10 });
    await v.credit(ANN, 20);
    const changeAt = (time, change) => (v.clock.set(utc(time)), change());
    const booking = await changeAt('01:00', () => v.hold(ANN, '10:00-11:00'));
    await changeAt('01:01', () => v.confirm(ANN, booking));
    await changeAt('01:02', () => v.move(ANN, booking, '10:00-12:00'));
    await changeAt('01:03', () => v.review(booking, true));
    await changeAt('01:04', () => v.cancel(STAFF, booking));
    await changeAt('01:05', () => v.cancel(ANN, booking));
    const line = (time, type, actorId, changes = {}) => ({
      type: `booking.${type}`,
      at: utc(time),
      actorId,
      changes: Object.fromEntries(
        Object.entries(changes).map(([field, [from, to]]) => [field, { from, to }]),
      ),
    });
    const { history } = await v.call('getBookingHistory', ANN, { bookingId: booking.id });
    expect(history).to.deep.equal([
      line('01:00', 'held', 'ann'),
      line('01:01', 'requested', 'ann', { status: ['held', 'pending'], paid: [0, 10] }),
      line('01:02', 'moved', 'ann', {
        end: [utc('11:00'), utc('12:00')],
        price: [10, 20],
        paid: [10, 20],
      }),
      line('01:03', 'confirmed', 'staff', { status: ['pending', 'confirmed'] }),
      line('01:04', 'cancelled', 'staff', { status: ['confirmed', 'cancelled'], paid: [20, 0] }),
    ]);
  });
});

describe('another customer’s booking', () => {
  const v = useVenue();
  const OWNER = { uid: 'private-owner' };
  let secret;
  beforeEach(async () => {
    await v.save({ pool: 'rooms' });
    secret = await v.hold(OWNER, '10:00-11:00', {
      title: 'private-title',
      metadata: { a: 'private' },
    });
  });

  it('is refused in the very words of one that does not exist', async () => {
    const later = span('12:00-13:00');
    const cancelOwn = { type: 'cancel', bookingId: (await v.book(BEN, '15:00-16:00')).id };
    const requestsFor = ({ id: bookingId, code }) => [
      ...[
        'getBooking',
        'getBookingHistory',
        'confirmBooking',
        'cancelBooking',
        'checkInBooking',
      ].map((name) => [name, { bookingId }]),
      ['getBooking', { code }],
      ['cancelBooking', { bookingId, scope: 'all' }],
      ['rescheduleBooking', { key: 'k', bookingId, ...later }],
      [
        'getAvailability',
        {
          pool: 'rooms',
          from: later.start,
          to: later.end,
          durationMinutes: 60,
          ignoreBookingId: bookingId,
        },
      ],
      ['commitTransaction', { key: 'k', commands: [{ type: 'cancel', bookingId }] }],
      ['commitTransaction', { key: 'k', commands: [{ type: 'move', bookingId, ...later }] }],
      [
        'commitTransaction',
        { key: 'k', readBookings: [{ bookingId, revision: 1 }], commands: [cancelOwn] },
      ],
    ];
    const answersFor = (booking) =>
      Promise.all(
        requestsFor(booking).map(async ([name, data]) => {
          const { message, details } = await refused(v.call(name, BEN, data), 'not_found');
          return { message, details };
        }),
      );
    expect(await answersFor(secret)).to.deep.equal(
      await answersFor({ id: '0'.repeat(32), code: '0'.repeat(10) }),
    );
  });

  it('shows in a conflict only as busy time', async () => {
    const own = await v.book(BEN, '15:00-16:00');
    const item = { resourceId: 'room', ...span('10:00-11:00') };
    for (const attempt of [
      () => v.book(BEN, '10:00-11:00'),
      () => v.book(BEN, '10:00-11:00', { pool: 'rooms' }),
      () => v.move(BEN, own, '10:00-11:00'),
      () => v.series(BEN, '10:00-11:00', 'FREQ=DAILY;COUNT=2'),
      () => v.keyed('createBookings', BEN, { items: [item] }),
    ]) {
      const { message, details } = await refused(attempt(), 'slot_taken');
      expect(JSON.stringify([message, details])).to.not.match(
        new RegExp(`private|${secret.code}`, 'i'),
      );
    }
  });

  it('is in no list of theirs, nor is its owner’s account or waitlist entry', async () => {
    const entry = await v.join(OWNER, '10:00-11:00');
    expect(await v.list(BEN, { resourceId: 'room' })).to.deep.equal([]);
    expect(await v.call('listWaitlist', BEN, { resourceId: 'room' })).to.deep.equal({
      entries: [],
    });
    await refused(v.call('leaveWaitlist', BEN, { entryId: entry.id }), 'not_found');
    const customerId = OWNER.uid;
    for (const name of ['listBookings', 'listWaitlist', 'getAccount']) {
      await refused(v.call(name, BEN, { customerId }), 'forbidden');
    }
    const readAccounts = [{ customerId, version: '' }];
    const commands = [{ type: 'book', resourceId: 'room', ...span('12:00-13:00') }];
    await refused(v.keyed('commitTransaction', BEN, { readAccounts, commands }), 'forbidden');
  });
});
