import { PUBLISHED_DAYS, WEEKDAYS } from '@slotlock/core';
import { publishDays } from '@slotlock/core/decide/resource';
import { expect } from 'chai';
import { requireEmbeddedFirestore } from '../tests/support/firestore.ts';
import { commit, handMade, range } from './support/hand-made.ts';
import { FREE, TODAY, at, useVenue } from './support/venue.ts';

const daily = (from, to) => Object.fromEntries(WEEKDAYS.map((day) => [day, [{ from, to }]]));
const tenToEleven = (day) => ({ startMs: at(day, '10:00'), endMs: at(day, '11:00') });
const dateOf = (day) => new Date(at(day, '00:00')).toISOString().slice(0, 10);

describe('publishing the masks that rules go by', () => {
  const venue = useVenue();
  const unlimited = { ...FREE, horizonDays: undefined };
  const book = (court, day) =>
    commit(venue.as('ada'), handMade(court, { key: `day-${day}`, ...tenToEleven(day) }));
  const rollForward = () => venue.server.service.context.engine.commit(publishDays('court'));

  async function publishedDays() {
    const { docs } = await venue.server.db.collection('locks').get();
    return docs
      .filter((lock) => lock.get('open'))
      .map(({ id }) => id.split('_')[1] - TODAY)
      .filter((day) => day >= 0);
  }

  it("writes a day's hours and steps in UTC", async () => {
    await venue.save({ timeZone: 'Asia/Kolkata', hours: daily('09:00', '10:00'), stepMinutes: 20 });
    const { open } = await venue.read(`locks/court_${TODAY + 2}`);
    expect(open).to.equal(`${'0'.repeat(42)}211121112111`.padEnd(288, '0'));
  });

  it('publishes 60 days ahead, and one more for a booking to end in', async () => {
    const court = await venue.save(unlimited);
    expect(await publishedDays()).to.deep.equal(range(0, PUBLISHED_DAYS + 2));
    await venue.allows(book(court, PUBLISHED_DAYS));
    await venue.denies(book(court, PUBLISHED_DAYS + 2));
  });

  for (const [what, change] of Object.entries({
    'the hours': { hours: daily('12:00', '18:00') },
    'single dates': { overrides: { [dateOf(2)]: [], [dateOf(PUBLISHED_DAYS + 1)]: [] } },
    'the zone': { timeZone: 'America/New_York' },
    'the step': { stepMinutes: 45 },
    'the horizon': { horizonDays: 1 },
    directBooking: { directBooking: false },
    archived: { archived: true },
  })) {
    it(`leaves no stale mask after a change of ${what}`, async () => {
      const settings = { ...unlimited, hours: daily('09:00', '17:00') };
      const court = await venue.save(settings);
      await venue.save({ ...settings, ...change });
      for (const day of [2, PUBLISHED_DAYS + 1]) await venue.denies(book(court, day));
      await venue.save(settings);
      for (const day of [2, PUBLISHED_DAYS + 1]) await venue.allows(book(court, day));
    });
  }

  it('withdraws every mask when direct booking ends, and keeps what is booked', async () => {
    const court = await venue.save(unlimited);
    await venue.allows(book(court, 2));
    await venue.save({ ...unlimited, directBooking: false });
    expect(await publishedDays()).to.deep.equal([]);
    await venue.save(unlimited);
    await venue.denies(commit(venue.as('bob'), handMade(court, { uid: 'bob' })));
    expect(await venue.server.audit()).to.deep.equal([]);
  });

  it('rolls the horizon forward, and can still withdraw the days that it added', async function () {
    requireEmbeddedFirestore(this);
    const court = await venue.save(FREE);
    venue.server.clock.advance({ days: 10 });
    await venue.denies(book(court, 13));
    await rollForward();
    await venue.allows(book(court, 13));
    await venue.denies(book(court, 15));
    await venue.save({ ...FREE, horizonDays: 0 });
    await venue.denies(book(court, 14));
  });

  it("corrects yesterday's mask while Firestore's clock may still be there", async function () {
    requireEmbeddedFirestore(this);
    const court = await venue.save(FREE);
    const lastTick = handMade(court, { startMs: at(0, '23:55'), endMs: at(1, '00:00') });
    venue.server.clock.set(at(1, '00:00'));
    await venue.save({ ...FREE, hours: daily('09:00', '17:00') });
    venue.server.clock.set(at(0, '23:55'));
    await venue.denies(commit(venue.as('ada'), lastTick));
    await venue.save(FREE);
    await venue.allows(commit(venue.as('ada'), lastTick));
  });

  for (const [path, settings] of Object.entries({
    capacity: { capacity: 2 },
    needsApproval: { needsApproval: true },
    quota: { quota: { perDay: 1 } },
    stepMinutes: { stepMinutes: 7 },
    bufferBeforeMinutes: { bufferBeforeMinutes: 1 },
    bufferAfterMinutes: { bufferAfterMinutes: 12 },
    minMinutes: { minMinutes: 48 * 60, bufferAfterMinutes: 5 },
    'hours.mon.0.from': { hours: daily('09:01', '17:00') },
    [`overrides.${dateOf(2)}.0.to`]: {
      overrides: { [dateOf(2)]: [{ from: '09:00', to: '09:59' }] },
    },
  })) {
    it(`refuses directBooking when rules cannot enforce ${path}, and names it`, async () => {
      const before = await venue.save();
      const refusal = await venue.save(settings).catch((error) => error);
      expect(refusal).to.include({ reason: 'invalid_input' });
      expect(refusal.details.path).to.equal(path);
      expect(refusal.message).to.include(path).and.include('directBooking');
      expect(before).to.deep.include(await venue.read('resources/court'));
      await venue.save({ ...settings, directBooking: false });
    });
  }
});
