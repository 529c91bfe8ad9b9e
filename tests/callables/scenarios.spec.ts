import { expect } from 'chai';
import { ANN, BEN, STAFF, crowd, refused, startsOf, tally, times } from './venue.ts';
import { useVenue, utc } from './venue.ts';

describe('faults known from other booking systems', () => {
  const v = useVenue();
  const spanOf = ({ start, end }) => [start, end];

  it('lets one of ten customers win a race for overlapping hours', async () => {
    await v.save({ timeZone: 'Europe/Berlin' });
    const calls = crowd(10).map((who, i) =>
      v.on(i).book(who, i < 5 ? '10:00-11:00' : '10:30-11:30'),
    );
    expect(await tally(calls)).to.deep.equal({ ok: 1, slot_taken: 9 });
    const [winner, ...others] = await v.list(STAFF);
    expect(others).to.deep.equal([]);
    expect(spanOf(winner)).to.be.deep.oneOf([
      [utc('08:00'), utc('09:00')],
      [utc('08:30'), utc('09:30')],
    ]);
    const next = await v.book(ANN, '12:00-13:00', { start: winner.end });
    expect(next.start).to.equal(winner.end);
  });

  it('confirms one of two requests for a hall, however often staff approve', async () => {
    await v.save({ timeZone: 'Europe/London', needsApproval: true });
    const requests = [ANN, BEN].map((who, i) => v.on(i).book(who, '2031-06-03 15:00-16:00'));
    expect(await tally(requests)).to.deep.equal({ ok: 1, slot_taken: 1 });
    const waiting = await v.list(STAFF, { status: 'pending' });
    for (const request of waiting) await v.review(request, true);
    await Promise.all([...waiting, ...waiting].map((request, i) => v.on(i).review(request, true)));
    expect((await v.list(STAFF, { status: 'confirmed' })).map(spanOf)).to.deep.equal([
      [utc('2031-06-03T14:00'), utc('2031-06-03T15:00')],
    ]);
  });

  it('refuses a move onto another booking and leaves both as they were', async () => {
    await v.save({ timeZone: 'Europe/London' });
    const a = await v.book(ANN, '2031-02-11 13:00-14:00');
    const b = await v.book(BEN, '2031-02-11 14:00-16:00');
    await v.refusedCleanly(() => v.move(BEN, b, '2031-02-11 13:00-15:00'), 'slot_taken');
    expect(await v.list(STAFF)).to.deep.equal([a, b]);
    expect(spanOf(b)).to.deep.equal([utc('2031-02-11T14:00'), utc('2031-02-11T16:00')]);
  });

  it('keeps opening hours in wall time on the days when the clocks change', async () => {
    const days = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];
    const hours = Object.fromEntries(days.map((day) => [day, [{ from: '14:00', to: '17:00' }]]));
    await v.save({ timeZone: 'America/New_York', hours, stepMinutes: 60 });
    const firstHours = { '2031-03-08': 19, '2031-03-09': 18, '2031-11-01': 18, '2031-11-02': 19 };
    for (const [day, hour] of Object.entries(firstHours)) {
      expect(startsOf(await v.slots(`${day} 00:00-24:00`))).to.deep.equal(
        times(3, (i) => utc(`${day}T${hour + i}:00`)),
      );
    }
    await refused(v.book(ANN, '2031-03-09 21:00Z-22:00Z'), 'outside_hours');
  });

  it('offers and books the hours on both sides of midnight', async () => {
    await v.save({ timeZone: 'America/Chicago', stepMinutes: 60 });
    const slots = await v.slots('2031-07-15 00:00-24:00');
    expect(slots).to.have.length(24);
    expect(slots[0].start).to.equal(utc('2031-07-15T05:00'));
    expect(slots[23].start).to.equal(utc('2031-07-16T04:00'));
    const last = await v.book(ANN, '2031-07-15 23:00-24:00');
    const first = await v.book(BEN, '2031-07-16 00:00-01:00');
    expect(spanOf(last)).to.deep.equal([utc('2031-07-16T04:00'), utc('2031-07-16T05:00')]);
    expect(spanOf(first)).to.deep.equal([utc('2031-07-16T05:00'), utc('2031-07-16T06:00')]);
  });

  it('cuts the horizon at local midnight', async () => {
    // In Los Angeles it is still 5 January, and 20 February is 46 days on.
    await v.save({ timeZone: 'America/Los_Angeles', horizonDays: 46 });
    const booking = await v.book(ANN, '2031-02-20 18:00-19:00');
    expect(spanOf(booking)).to.deep.equal([utc('2031-02-21T02:00'), utc('2031-02-21T03:00')]);
    await refused(v.book(ANN, '2031-02-21 09:00-10:00'), 'beyond_horizon');
  });

  it('seats five of seven who race for an empty class', async () => {
    await v.save({ timeZone: 'Europe/London', capacity: 5 });
    const session = '2031-09-16 18:00-19:00';
    const calls = crowd(7).map((who, i) => v.on(i).book(who, session));
    expect(await tally(calls)).to.deep.equal({ ok: 5, slot_taken: 2 });
    expect((await v.list(STAFF)).map(spanOf)).to.deep.equal(
      times(5, () => [utc('2031-09-16T17:00'), utc('2031-09-16T18:00')]),
    );
    await refused(v.book(ANN, session), 'slot_taken', { unitsLeft: 0 });
    expect(await v.slots(session)).to.deep.equal([]);
  });

  it('turns the fourth away from a sauna for three, until one cancels', async () => {
    await v.save({ timeZone: 'Europe/Berlin', capacity: 3 });
    const hour = '2031-11-18 17:00-18:00';
    const first = await v.book(ANN, hour);
    for (const who of crowd(2)) await v.book(who, hour);
    await refused(v.book(BEN, hour, { key: 'fourth' }), 'slot_taken');
    await v.cancel(ANN, first);
    await v.book(BEN, hour, { key: 'fourth' });
    expect((await v.list(STAFF, { status: 'confirmed' })).map(spanOf)).to.deep.equal(
      times(3, () => [utc('2031-11-18T16:00'), utc('2031-11-18T17:00')]),
    );
  });

  it('refuses a series whose fourth date clashes, or skips that date if asked', async () => {
    await v.save({ timeZone: 'Europe/London' });
    await v.book(BEN, '2031-05-27 18:30-19:30');
    const ask = (more) => v.series(ANN, '2031-05-06 18:00-19:00', 'FREQ=WEEKLY;COUNT=6', more);
    const clash = { occurrence: 4, start: utc('2031-05-27T17:00') };
    await v.refusedCleanly(ask, 'slot_taken', clash);
    const { bookings, skipped } = await ask({ onConflict: 'skip' });
    expect(startsOf(bookings)).to.deep.equal(
      ['05-06', '05-13', '05-20', '06-03', '06-10'].map((day) => utc(`2031-${day}T17:00`)),
    );
    expect(skipped).to.deep.equal([
      { ...clash, end: utc('2031-05-27T18:00'), reason: 'slot_taken' },
    ]);
  });

  it('does not count a booking that is being moved against its own quota', async () => {
    await v.save({ timeZone: 'Europe/Madrid', quota: { perDay: 1 } });
    const booking = await v.book(ANN, '2031-04-22 10:00-11:00');
    const moved = await v.move(ANN, booking, '2031-04-22 17:00-18:00');
    expect(spanOf(moved)).to.deep.equal([utc('2031-04-22T15:00'), utc('2031-04-22T16:00')]);
    await refused(v.book(ANN, '2031-04-22 12:00-13:00'), 'quota_exceeded');
  });

  it('charges once for a seat that is asked for three times with one key', async () => {
    await v.save({ timeZone: 'Europe/Berlin', capacity: 10, pricePerBooking: 40 });
    await v.credit(ANN, 100);
    const session = '2031-10-07 08:00-09:00';
    const buy = (instance) => v.on(instance).book(ANN, session, { key: 'seat' });
    const [first, second] = await Promise.all([buy(0), buy(1)]);
    v.clock.advance({ minutes: 10 });
    expect([second, await buy(0)]).to.deep.equal([first, first]);
    expect(spanOf(first)).to.deep.equal([utc('2031-10-07T06:00'), utc('2031-10-07T07:00')]);
    expect(await v.balance(ANN)).to.equal(60);
    expect((await v.slots(session))[0].unitsLeft).to.equal(9);
  });
});
