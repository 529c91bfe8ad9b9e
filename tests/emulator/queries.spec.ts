import { expect } from 'chai';
import fc from 'fast-check';
import { AggregateField, Filter } from 'firebase-admin/firestore';
import { failure, ids, seed, useEmbedded } from './harness.ts';

const overlapping = (lockId, startMs, endMs) =>
  Filter.and(
    Filter.where('lockIds', 'array-contains', lockId),
    Filter.where('endMs', '>', startMs),
    Filter.where('startMs', '<', endMs),
  );

const index = (...fields) => ({
  collectionGroup: 'bookings',
  queryScope: 'COLLECTION',
  fields: fields.map(([fieldPath, mode = 'ASCENDING']) =>
    mode === 'CONTAINS' ? { fieldPath, arrayConfig: mode } : { fieldPath, order: mode },
  ),
});

describe('Embedded Firestore: queries', () => {
  const { start } = useEmbedded();

  it('agrees with a plain filter and sort while documents change', async () => {
    const { db, clear } = await start();
    const small = fc.integer({ min: 0, max: 5 });
    const booking = fc.record({
      lockIds: fc.subarray(['x', 'y', 'z']),
      startMs: small,
      endMs: small,
    });
    const step = fc.record({
      writes: fc.dictionary(fc.constantFrom(...'abcdefgh'), fc.option(booking), { minKeys: 3 }),
      spans: fc.array(fc.tuple(fc.constantFrom('x', 'y', 'z'), small, small), {
        minLength: 1,
        maxLength: 4,
      }),
      direction: fc.constantFrom('asc', 'desc'),
      offset: fc.integer({ min: 0, max: 1 }),
      limit: fc.integer({ min: 1, max: 6 }),
    });
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 4, maxLength: 6 }),
      async (steps) => {
        await clear();
        const model = new Map();
        for (const { writes, spans, direction, offset, limit } of steps) {
          const batch = db.batch();
          for (const [id, data] of Object.entries(writes)) {
            if (data) batch.set(db.doc(`bookings/${id}`), { ...data });
            else batch.delete(db.doc(`bookings/${id}`));
            model.set(id, data);
          }
          await batch.commit();
          const expected = [...model]
            .filter(
              ([, b]) =>
                b &&
                spans.some(
                  ([lock, from, to]) =>
                    b.lockIds.includes(lock) && b.endMs > from && b.startMs < to,
                ),
            )
            .sort(
              ([i, a], [j, b]) => a.endMs - b.endMs || a.startMs - b.startMs || (i < j ? -1 : 1),
            )
            .map(([id]) => id);
          if (direction === 'desc') expected.reverse();
          const query = db
            .collection('bookings')
            .where(Filter.or(...spans.map((span) => overlapping(...span))));
          const found = await query.orderBy('endMs', direction).offset(offset).limit(limit).get();
          expect(ids(found)).to.deep.equal(expected.slice(offset, offset + limit));
        }
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 20 });
  });

  it('orders across types, and keeps a range within the type of its bound', async () => {
    const { db } = await start();
    const values = [null, false, NaN, -1, 0.5, 2, new Date(0), '\uffff', '🎾', [1], { a: 1 }];
    const names = [...'kjihgfedcba'];
    await seed(db, 'things', {
      none: {},
      ...Object.fromEntries(values.map((v, i) => [names[i], { v }])),
    });
    const things = db.collection('things');
    expect(ids(await things.orderBy('v').get())).to.deep.equal(names);
    expect(ids(await things.where('v', '<', 2).get())).to.deep.equal(['h', 'g']);
    expect(ids(await things.where('v', 'in', [2, false]).get())).to.deep.equal(['f', 'j']);
    expect(ids(await things.where('v', 'not-in', [2, false]).limit(4).get())).to.deep.equal([
      ...'ihge',
    ]);
  });

  it('pages with cursors through equal values', async () => {
    const { db } = await start();
    await seed(db, 'rooms', { a: { seats: 2 }, b: { seats: 1 }, c: { seats: 2 }, d: { seats: 3 } });
    const bySeats = db.collection('rooms').orderBy('seats');
    const page = await bySeats.limit(2).get();
    expect(ids(page)).to.deep.equal(['b', 'a']);
    expect(ids(await bySeats.startAfter(page.docs[1]).get())).to.deep.equal(['c', 'd']);
    expect(ids(await bySeats.startAt(2).endBefore(3).get())).to.deep.equal(['a', 'c']);
    expect(ids(await bySeats.startAfter(1).endAt(2).limitToLast(1).get())).to.deep.equal(['c']);
  });

  it('keeps collections under different parents apart, except in a group', async () => {
    const { db } = await start();
    await seed(db, 'rooms/a/seats', { one: {} });
    await seed(db, 'rooms/b/seats', { two: {} });
    expect(ids(await db.collection('rooms/b/seats').get())).to.deep.equal(['two']);
    expect(ids(await db.collectionGroup('seats').get())).to.deep.equal(['one', 'two']);
  });

  it('counts, sums and averages', async () => {
    const { db } = await start();
    await seed(db, 'rooms', { a: { price: 1 }, b: { price: 4 }, c: { price: 'free' }, d: {} });
    const rooms = db.collection('rooms');
    const totals = { sum: AggregateField.sum('price'), average: AggregateField.average('price') };
    expect((await rooms.aggregate(totals).get()).data()).to.deep.equal({ sum: 5, average: 2.5 });
    expect((await rooms.count().get()).data()).to.deep.equal({ count: 4 });
  });

  it('refuses more than 30 disjunctions', async () => {
    const { db } = await start();
    const spans = (length) =>
      Filter.or(...Array.from({ length }, (_, i) => overlapping(`l${i}`, 0, 1)));
    expect((await db.collection('bookings').where(spans(30)).get()).size).to.equal(0);
    expect((await failure(db.collection('bookings').where(spans(31)).get())).code).to.equal(3);
  });

  it('scans as many entries as the result needs, however large the collection grows', async () => {
    const { db, server } = await start();
    const add = (from, to) => {
      const booking = (i) => ({ lockIds: [`day${Math.floor(i / 10)}`], startMs: i, endMs: i + 1 });
      const numbers = Array.from({ length: to - from }, (_, i) => from + i);
      return seed(db, 'bookings', Object.fromEntries(numbers.map((i) => [i, booking(i)])));
    };
    const cost = async () => {
      const bookings = db.collection('bookings');
      server.resetStats();
      const spans = Filter.or(overlapping('day1', 18, 20), overlapping('day3', 39, 40));
      expect(ids(await bookings.where(spans).get())).to.deep.equal(['18', '19', '39']);
      expect(ids(await bookings.orderBy('startMs').startAfter(20).limit(2).get())).to.deep.equal([
        '21',
        '22',
      ]);
      return server.stats().entriesScanned;
    };
    await add(0, 50);
    expect(await cost()).to.equal(5);
    await add(50, 3000);
    expect(await cost()).to.equal(5);
  });

  describe('with declared indexes', () => {
    const indexes = {
      indexes: [
        index(['lockIds', 'CONTAINS'], ['endMs'], ['startMs']),
        index(['room'], ['startMs']),
      ],
      fieldOverrides: [{ collectionGroup: 'bookings', fieldPath: 'ticks', indexes: [] }],
    };

    it('serves what a composite or the automatic indexes cover', async () => {
      const bookings = (await start({ indexes })).db.collection('bookings');
      for (const query of [
        bookings.where(overlapping('x', 0, 1)),
        bookings.where('room', '==', 'a').orderBy('startMs'),
        bookings.where('room', '==', 'a').where('status', 'in', ['held', 'confirmed']),
        bookings.where('price', '>', 0).orderBy('price', 'desc'),
      ]) {
        expect((await query.get()).size).to.equal(0);
      }
    });

    it('refuses any other query at its first try, even on an empty collection', async () => {
      const { db, server } = await start({ indexes });
      const bookings = db.collection('bookings');
      const queries = [
        bookings.where('room', '==', 'a').orderBy('startMs', 'desc'),
        bookings.where('status', '==', 'held').where('startMs', '>', 0),
        bookings.where('endMs', '>', 0).where('startMs', '<', 1),
        bookings.where('ticks', 'array-contains', 1),
        bookings.where('room', '==', 'a').aggregate({ sum: AggregateField.sum('price') }),
        db.collectionGroup('bookings').where('room', '==', 'a'),
      ];
      for (const query of queries) {
        expect((await failure(query.get())).message).to.match(/^9 .*requires an index/);
      }
      expect(server.stats().roundTrips).to.equal(queries.length);
    });

    it('names the index that would serve the query', async () => {
      const queryOn = ({ db }) =>
        db.collection('bookings').where('status', '==', 'held').orderBy('endMs', 'desc');
      const { details } = await failure(queryOn(await start({ indexes })).get());
      const suggested = JSON.parse(details.slice(details.indexOf('{')));
      expect(suggested).to.deep.equal(index(['status'], ['endMs', 'DESCENDING']));
      expect(
        (await queryOn(await start({ indexes: { indexes: [suggested] } })).get()).size,
      ).to.equal(0);
    });
  });
});
