import { Timestamp, serverTimestamp } from 'firebase/firestore';
import { ADMIN, STAFF } from '../tests/support/service.ts';
import {
  ONE_HOUR,
  commit,
  edited,
  handMade,
  remove,
  update,
  without,
} from './support/hand-made.ts';
import { deniedBatches } from './support/pairs.ts';
import { COURT, FREE, NOW_MS, TODAY, at, useVenue } from './support/venue.ts';

describe('rules: the booking document', () => {
  const venue = useVenue();
  const denies = deniedBatches(venue);

  it('lets a customer with no account book a free resource', async () => {
    await venue.allows(commit(venue.as('ada'), handMade(await venue.save(FREE))));
  });

  it('lets staff book for themselves, and not for a customer', async () => {
    const court = await venue.save(FREE);
    const staff = venue.as(STAFF.uid, { role: 'staff' });
    await venue.denies(commit(staff, handMade(court, { uid: STAFF.uid, customerId: 'ada' })));
    await venue.allows(commit(staff, handMade(court, { uid: STAFF.uid })));
  });

  it('denies a client that is signed out', async () => {
    const writes = handMade(await venue.save(FREE));
    await venue.denies(commit(venue.as(null), writes));
    await venue.allows(commit(venue.as('ada'), writes));
  });

  denies("another's customerId", (_, lie) => lie({ customerId: 'bob' }), { settings: FREE });

  for (const [field, value] of [
    ['v', 2],
    ['units', 0],
    ['units', 2],
    ['status', 'held'],
    ['status', 'cancelled'],
    ['revision', 2],
    ['cancellation', { freeUntilMinutesBefore: 0, lateRefundPercent: 100 }],
    ['cancellation', { ...COURT.cancellation, note: 'extra' }],
    ['createdAt', Timestamp.fromMillis(NOW_MS - 1)],
    ['startMs', ONE_HOUR.startMs + 0.5],
    ['startMs', String(ONE_HOUR.startMs)],
    ['endMs', ONE_HOUR.endMs + 0.5],
    ['lockIds', [`court_${TODAY + 2}`, `court_${TODAY + 2}`]],
    ['resourceId', 'nowhere'],
    ['title', ['a list']],
    ['title', null],
    ['metadata', { a: 'map' }],
  ]) {
    denies(`a booking with ${field} set to ${JSON.stringify(value)}`, (honest) =>
      edited(honest, 'booking', { [field]: value }),
    );
  }

  for (const [field, value] of Object.entries({
    groupId: 'another-series',
    holdExpiresAt: serverTimestamp(),
    checkedInAt: serverTimestamp(),
    refunded: 0,
    lateFee: -100,
    block: true,
    uncharged: true,
    preapproved: true,
    unheardOf: null,
  })) {
    denies(`a booking that adds ${field}`, (honest) =>
      edited(honest, 'booking', { [field]: value }),
    );
  }

  it('denies a booking that lacks any one field', async () => {
    const honest = handMade(await venue.save(FREE));
    for (const field of Object.keys(honest.booking.fields)) {
      await venue.denies(
        commit(venue.as('ada'), edited(honest, 'booking', { [field]: undefined })),
      );
    }
    await venue.allows(commit(venue.as('ada'), honest));
  });

  for (const [field, limit, longest] of [
    ['title', '500 characters', '🎾\n'.repeat(250)],
    ['metadata', '4,096 bytes', JSON.stringify({ a: 'é'.repeat(2044) })],
  ]) {
    it(`allows a ${field} of ${limit} and no more`, async () => {
      const honest = handMade(await venue.save(FREE));
      const send = (text) => commit(venue.as('ada'), edited(honest, 'booking', { [field]: text }));
      await venue.denies(send(`${longest} `));
      await venue.allows(send(longest));
    });
  }

  for (const [what, settings] of [
    ['is not direct', { directBooking: false }],
    ['is archived', { archived: true }],
  ]) {
    it(`denies a resource that ${what}, even if a mask were left`, async () => {
      const writes = handMade(await venue.save(FREE));
      const { open } = await venue.read(writes.lock.path);
      await venue.save({ ...FREE, ...settings });
      await venue.server.db.doc(writes.lock.path).update({ open });
      await venue.denies(commit(venue.as('ada'), writes));
      await venue.save(FREE);
      await venue.allows(commit(venue.as('ada'), writes));
    });
  }

  it('lets nobody change, replace or delete a booking', async () => {
    const writes = handMade(await venue.save(FREE));
    await venue.allows(commit(venue.as('ada'), writes));
    const { path } = writes.booking;
    for (const db of [venue.as('ada'), venue.as(ADMIN.uid, { role: 'admin' })]) {
      await venue.denies(commit(db, [update(path, { title: 'Renamed' })]));
      await venue.denies(commit(db, [update(path, { endMs: at(2, '12:00') })]));
      await venue.denies(commit(db, [update(path, { status: 'cancelled' })]));
      await venue.denies(commit(db, [remove(path)]));
    }
  });

  it('denies a batch that has already landed, and one that revives it once cancelled', async () => {
    const writes = handMade(await venue.save(FREE));
    await venue.allows(commit(venue.as('ada'), writes));
    await venue.denies(commit(venue.as('ada'), writes));
    await venue.call('cancelBooking', 'ada', { bookingId: writes.event.fields.bookingId });
    await venue.denies(commit(venue.as('ada'), writes));
    await venue.denies(commit(venue.as('ada'), without(writes, 'event')));
  });
});
