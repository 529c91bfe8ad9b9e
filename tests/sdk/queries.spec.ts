import type { Booking, BookingQuery } from '@slotlock/client';
import { expect } from 'chai';
import { externalFirestoreHost } from '../support/environment.ts';
import {
  at,
  gather,
  reasonOf,
  rejection,
  span,
  starts,
  useVenue,
  watch,
  type Person,
} from './support/venue.ts';

describe('SDK queries', () => {
  const venue = useVenue();
  let ana: Person;
  let court: string;
  let hall: string;
  let booked: Booking[];

  /** The court costs 10 and is booked at 9, 10 and 11, then cancelled at 11. The hall costs 25, at 10. */
  beforeEach(async () => {
    [ana, court, hall] = await Promise.all([
      venue.person({ credit: 100 }),
      venue.resource({ pricePerHour: 10 }),
      venue.resource({ pricePerHour: 25, capacity: 500 }),
    ]);
    const items = [9, 10, 11].map((hour) => ({ resourceId: court, ...span(hour) }));
    booked = await ana.client.bookings.createMany({ items });
    await ana.client.bookings.create({ resourceId: hall, ...span(10) });
    await ana.client.bookings.cancel({ bookingId: booked[2].id });
  });

  it('compares fields, joins them with or, and skips falsy filters', async () => {
    const { query } = ana.client.bookings;
    const startsOf = async (found: BookingQuery) => starts(await found.orderBy('start'));
    expect(
      await startsOf(query(($) => [$.field('resourceId').eq(court), false, undefined])),
    ).to.eql([9, 10, 11].map(at));
    expect(await startsOf(query(($) => $.field('start').gt(new Date(at(9)))))).to.eql(
      [10, 10, 11].map(at),
    );
    expect(
      await startsOf(query(($) => [$.field('start').gte(at(10)), $.field('start').lt(at(11))])),
    ).to.eql([10, 10].map(at));
    expect(await startsOf(query(($) => $.field('status').notEq('confirmed')))).to.eql([at(11)]);
    expect(await startsOf(query(($) => $.field('status').notIn(['cancelled'])))).to.have.length(3);
    expect(await startsOf(query(($) => $.field('resourceId').in([hall, 'other'])))).to.eql([
      at(10),
    ]);
    expect(
      await startsOf(
        query(($) =>
          $.or(
            $.field('resourceId').eq(hall),
            $.and($.field('resourceId').eq(court), $.field('status').eq('cancelled')),
          ),
        ),
      ),
    ).to.eql([10, 11].map(at));
  });

  it('is built in steps that leave the earlier query as it was', async () => {
    const onCourt = ana.client.bookings.query().where(($) => $.field('resourceId').eq(court));
    const latest = onCourt.orderBy('start', 'desc').limit(2);
    expect(starts(await latest)).to.deep.equal([at(11), at(10)]);
    expect(await onCourt).to.have.length(3);
  });

  it('resumes after a row, even one that ties with the next', async () => {
    const byStart = ana.client.bookings.query().orderBy('start');
    const all = await byStart;
    expect(await byStart.after(all[1])).to.deep.equal(all.slice(2));
    expect(await byStart.after(undefined).before(all[2])).to.deep.equal(all.slice(0, 2));

    const later = ana.client.bookings.query(($) => $.field('start').gt(at(9)));
    expect(await later.after(all[1])).to.deep.equal(all.slice(2));
    const newest = ana.client.wallet.entries().orderBy('createdAt', 'desc');
    const entries = await newest;
    expect(await newest.after(entries[2])).to.deep.equal(entries.slice(3));
  });

  it('pages with for await, up to its limit', async () => {
    const resourceId = await venue.resource();
    await ana.client.bookings.createSeries({
      resourceId,
      ...span(9),
      rrule: 'FREQ=DAILY;COUNT=210',
    });
    const series = ana.client.bookings
      .query(($) => $.field('resourceId').eq(resourceId))
      .orderBy('start');
    const expected = Array.from({ length: 210 }, (_, day) => at(9 + 24 * day));
    expect(starts(await gather(series))).to.deep.equal(expected);
    expect(starts(await gather(series.limit(205)))).to.deep.equal(expected.slice(0, 205));
  });

  it('counts, sums and averages on the server', async () => {
    const { bookings, wallet } = ana.client;
    const confirmed = bookings.query(($) => $.field('status').eq('confirmed'));
    const none = bookings.query(($) => $.field('resourceId').eq('other'));
    expect([
      await confirmed.count(),
      await confirmed.sum('paid'),
      await confirmed.average('paid'),
    ]).to.eql([3, 45, 15]);
    expect([await none.count(), await none.sum('paid'), await none.average('paid')]).to.eql([
      0,
      0,
      null,
    ]);
    expect(await wallet.entries().sum('amount')).to.equal(await wallet.balance());
  });

  it('watches a query, and gives the rows that the callables give', async () => {
    const refunds = watch(ana.client.wallet.entries(($) => $.field('kind').eq('refund')));
    await refunds.shows(1, (entries) => entries.length);
    await ana.client.bookings.cancel({ bookingId: booked[0].id });
    await refunds.shows(2, (entries) => entries.length);
    expect(await ana.client.wallet.entries()).to.have.deep.members(
      (await ana.client.wallet.account()).entries,
    );
    expect(await ana.client.bookings.query()).to.have.deep.members(
      (await ana.client.bookings.list()).bookings,
    );
  });

  it('has an index, and passes the rules, for every query in the manual', async () => {
    const staff = (await venue.person({ role: 'staff' })).client;
    const labels = { customerId: ana.uid, resourceId: court, status: 'confirmed' } as const;
    const names = Object.keys(labels) as (keyof typeof labels)[];
    const work: PromiseLike<unknown>[] = [];
    for (const query of [ana.client.bookings.query, staff.bookings.queryAll]) {
      for (let chosen = 0; chosen < 8; chosen++) {
        const equal = names.filter((_name, bit) => chosen & (1 << bit));
        const some = query(($) =>
          equal.map((name) => $.field(name).eq(labels[name] as never)),
        ).limit(5);
        const ranged = some.where(($) => [
          $.field('start').gte(at(9)),
          $.field('start').lt(at(20)),
        ]);
        const overlapping = some.where(($) => [
          $.field('end').gt(at(9)),
          $.field('start').lt(at(20)),
        ]);
        work.push(some, some.orderBy('start'), ranged, ranged.orderBy('start', 'desc'));
        work.push(overlapping.orderBy('start'));
        work.push(
          ...[some, ranged].flatMap((rows) => [
            rows.count(),
            rows.sum('paid'),
            rows.average('paid'),
          ]),
        );
      }
      const group = query(($) => $.field('groupId').eq(booked[0].groupId!));
      work.push(group, group.orderBy('start'));
    }
    for (const ledger of [ana.client.wallet.entries(), staff.wallet.entriesOf(ana.uid)]) {
      for (const some of [ledger, ledger.where(($) => $.field('kind').in(['booking', 'refund']))]) {
        const ranged = some.where(($) => $.field('createdAt').lt(at(0)));
        work.push(some.orderBy('createdAt'), ranged.orderBy('createdAt', 'desc'));
        work.push(
          ...[some, ranged].flatMap((rows) => [
            rows.count(),
            rows.sum('amount'),
            rows.average('amount'),
          ]),
        );
      }
      work.push(ledger.where(($) => $.field('bookingId').eq(booked[0].id)));
      work.push(ledger.where(($) => $.field('counterpartyId').eq(ana.uid)));
      work.push(ledger.where(($) => $.field('amount').lt(0)).orderBy('amount'));
    }
    const failures = (await Promise.allSettled(work)).filter((one) => one.status === 'rejected');
    expect(failures.map((failure) => failure.reason.message)).to.deep.equal([]);
  });

  it('says what is wrong with a query', async () => {
    const { query, queryAll } = ana.client.bookings;
    for (const [path, wrong] of [
      ['start', query(($) => $.field('start').gt('2031-05-13T10:00'))],
      ['resourceId', query(($) => $.field('resourceId').in([]))],
      ['resourceId', query(($) => $.field('resourceId').eq(undefined as never))],
      ['status', query(($) => $.field('status').eq('booked' as never))],
      ['colour', query().orderBy('colour' as never)],
      ['limit', query().limit(0)],
    ] as const) {
      expect((await rejection(wrong)).details).to.deep.equal({ path });
    }
    expect(() => query((() => {}) as never)).to.throw('must return a filter');
    expect(await reasonOf(queryAll())).to.equal('forbidden');
    expect(await reasonOf(ana.client.wallet.entriesOf('another').count())).to.equal('forbidden');
    if (externalFirestoreHost) return;
    expect(await reasonOf(query().orderBy('units'))).to.equal('missing_index');
  });
});
