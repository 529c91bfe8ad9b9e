import { expect } from 'chai';
import { eventually } from '../support/wait.ts';
import { failure, hold, ids, seed, useEmbedded } from './harness.ts';

describe('Embedded Firestore: transactions', () => {
  const { start } = useEmbedded();
  const waiting = (server, calls) => eventually(() => server.stats().lockWaits === calls);
  const atNine = (db) => db.collection('bookings').where('hour', '==', 9);

  it('double-books when the read and the write are outside a transaction', async () => {
    const { db } = await start({ latencyMs: 20 });
    const found = await Promise.all([atNine(db).get(), atNine(db).get()]);
    await Promise.all(
      found.map(({ empty }) => empty && db.collection('bookings').add({ hour: 9 })),
    );
    expect((await atNine(db).get()).size).to.equal(2);
  });

  it('books once when the same steps are inside transactions', async () => {
    const { db } = await start({ latencyMs: 20 });
    const read = async (transaction) =>
      expect((await transaction.get(atNine(db))).size).to.equal(0);
    const racers = await Promise.all(Array.from({ length: 20 }, () => hold(db, read)));
    const book = (transaction) => transaction.create(db.collection('bookings').doc(), { hour: 9 });
    const outcomes = await Promise.allSettled(racers.map(({ commit }) => commit(book)));
    expect(outcomes.filter(({ reason }) => reason?.code === 10)).to.have.length(19);
    expect((await atNine(db).get()).size).to.equal(1);
  });

  it('lets an older writer abort a younger reader at once', async () => {
    const { db, server } = await start();
    const room = db.doc('rooms/a');
    const older = await hold(db, (t) => t.get(room));
    const younger = await hold(db, (t) => t.get(room));
    await older.commit((t) => t.set(room, { by: 'older' }));
    const error = await failure(younger.commit((t) => t.set(room, { by: 'younger' })));
    expect(error.message).to.match(/^10 ABORTED: Aborted due to cross-transaction contention/);
    expect((await room.get()).get('by')).to.equal('older');
    expect(server.stats()).to.include({ lockWaits: 0, aborts: 1 });
  });

  it('makes a younger writer wait for an older reader, and later readers wait behind it', async () => {
    const { db, server } = await start();
    const room = db.doc('rooms/a');
    const older = await hold(db, (t) => t.get(room));
    const younger = db.runTransaction(async (t) => void t.set(room, { seats: 2 }));
    await waiting(server, 1);
    const lateRead = db.runTransaction((t) => t.get(room));
    await waiting(server, 2);
    expect((await room.get()).exists, 'a plain read does not wait').to.equal(false);
    await older.commit();
    await younger;
    expect((await lateRead).get('seats')).to.equal(2);
  });

  it('settles a deadlock in favour of the older transaction', async () => {
    const { db, server } = await start();
    const [a, b] = [db.doc('rooms/a'), db.doc('rooms/b')];
    const older = await hold(db, (t) => t.get(a));
    const younger = await hold(db, (t) => t.get(b));
    const wounded = failure(younger.commit((t) => t.set(a, {})));
    await waiting(server, 1);
    await older.commit((t) => t.set(b, {}));
    expect((await wounded).code).to.equal(10);
    expect(ids(await db.collection('rooms').get())).to.deep.equal(['b']);
  });

  describe('a query', () => {
    const writes = {
      'an insert into its range': [
        true,
        (db) => db.doc('bookings/new').set({ room: 'a', hour: 9 }),
      ],
      'an insert past its limit': [
        true,
        (db) => db.doc('bookings/new').set({ room: 'a', hour: 11 }),
      ],
      'a move into its range': [true, (db) => db.doc('bookings/late').update({ hour: 10 })],
      'a change to a match': [true, (db) => db.doc('bookings/match').update({ note: 'hi' })],
      'the deletion of a match': [true, (db) => db.doc('bookings/match').delete()],
      'an insert outside its range': [
        false,
        (db) => db.doc('bookings/new').set({ room: 'a', hour: 12 }),
      ],
      'an insert with another equality': [
        false,
        (db) => db.doc('bookings/new').set({ room: 'b', hour: 9 }),
      ],
      'an insert under another parent': [
        false,
        (db) => db.doc('x/y/bookings/new').set({ room: 'a', hour: 9 }),
      ],
    };
    for (const [what, [waits, write]] of Object.entries(writes)) {
      it(`${waits ? 'holds back' : 'does not hold back'} ${what}`, async () => {
        const { db, server } = await start();
        await seed(db, 'bookings', {
          match: { room: 'a', hour: 10 },
          late: { room: 'a', hour: 15 },
        });
        const morning = db.collection('bookings').where('room', '==', 'a').where('hour', '<', 12);
        const reader = await hold(db, (t) => t.get(morning.limit(1)));
        let isWritten = false;
        const writing = write(db).then(() => (isWritten = true));
        await eventually(() => isWritten || server.stats().lockWaits > 0);
        expect(isWritten).to.equal(!waits);
        await reader.commit();
        await writing;
      });
    }
  });

  it('frees the locks of a transaction whose callback throws', async () => {
    const { db } = await start();
    const room = db.doc('rooms/a');
    await failure(
      db.runTransaction((t) => t.get(room).then(() => Promise.reject(new Error('No')))),
    );
    await db.runTransaction(async (t) => void t.set(room, {}), { maxAttempts: 1 });
    expect((await room.get()).exists).to.equal(true);
  });

  it('gives up on a lock after the waiting limit, and leaves the holder unharmed', async () => {
    const { db } = await start({ lockWaitMs: 50 });
    const room = db.doc('rooms/a');
    const holder = await hold(db, (t) => t.get(room));
    const error = await failure(
      db.runTransaction(async (t) => void t.set(room, {}), { maxAttempts: 1 }),
    );
    expect(error.message).to.match(/^10 ABORTED: Too much contention on these documents/);
    await holder.commit((t) => t.create(room, {}));
  });

  it('expires an abandoned transaction, so that others can go on', async () => {
    const { db } = await start({ transactionLifetimeMs: 100 });
    const room = db.doc('rooms/a');
    const holder = await hold(db, (t) => t.get(room));
    await room.set({ seats: 1 });
    const error = await failure(holder.commit((t) => t.delete(room)));
    expect(error.message).to.match(/^10 ABORTED: The referenced transaction has expired/);
  });

  it('gives a read-only transaction one snapshot and no locks', async () => {
    const { db, server } = await start();
    await seed(db, 'bookings', { moved: { hour: 9 }, gone: { hour: 9 }, kept: { hour: 9 } });
    const { transaction, commit } = await hold(db, (t) => t.get(atNine(db)), { readOnly: true });
    await seed(db, 'bookings', { moved: { hour: 10 }, added: { hour: 9 } });
    await db.doc('bookings/gone').delete();
    expect(ids(await transaction.get(atNine(db)))).to.deep.equal(['gone', 'kept', 'moved']);
    expect((await transaction.get(db.doc('bookings/moved'))).get('hour')).to.equal(9);
    expect((await transaction.get(db.doc('bookings/added'))).exists).to.equal(false);
    expect(server.stats().lockWaits).to.equal(0);
    await commit();
  });

  it('reads at a past time', async () => {
    const { db } = await start();
    const room = db.doc('rooms/a');
    const times = [];
    for (const seats of [1, 2, 3]) times.push((await room.set({ seats })).writeTime);
    const seatsAt = async (readTime) =>
      (await db.runTransaction((t) => t.get(room), { readOnly: true, readTime })).get('seats');
    expect(await Promise.all(times.map(seatsAt))).to.deep.equal([1, 2, 3]);
  });
});
