import { startFirestore } from '@slotlock/emulator';
import { expect } from 'chai';
import { FieldValue } from 'firebase-admin/firestore';
import { eventually } from '../support/wait.ts';
import { failure, hold, seed, useEmbedded } from './harness.ts';

describe('Embedded Firestore: counts, latency and faults', () => {
  const { start } = useEmbedded();

  it('counts round trips, and reads and writes as they are billed', async () => {
    const { db, server } = await start();
    const rooms = db.collection('rooms');
    const cost = async (action) => {
      server.resetStats();
      await action();
      const { roundTrips, reads, writes } = server.stats();
      return [roundTrips, reads, writes];
    };
    const three = { a: { x: 1, y: 1 }, b: { x: 2, y: 2 }, c: { x: 3, y: 3 } };
    expect(await cost(() => seed(db, 'rooms', three))).to.deep.equal([1, 0, 3]);
    expect(await cost(() => db.getAll(rooms.doc('a'), rooms.doc('none')))).to.deep.equal([1, 2, 0]);
    expect(await cost(() => rooms.offset(2).get())).to.deep.equal([1, 3, 0]);
    expect(await cost(() => rooms.where('x', '==', 0).get())).to.deep.equal([1, 1, 0]);
    expect(await cost(() => rooms.where('x', '>', 1).where('y', '>', 1).get())).to.deep.equal([
      1, 3, 0,
    ]);
    expect(await cost(() => rooms.count().get())).to.deep.equal([1, 1, 0]);
    const remove = async (t) => void t.delete((await t.get(rooms.doc('a'))).ref);
    expect(await cost(() => db.runTransaction(remove))).to.deep.equal([2, 1, 1]);
  });

  it('takes no less than the latency to answer', async () => {
    const { db, server } = await start();
    await db.doc('rooms/a').get();
    server.setLatency(200);
    const startMs = performance.now();
    await db.doc('rooms/a').get();
    expect(performance.now() - startMs).to.be.above(190);
  });

  it('lands a commit whose answer is lost, so that a bare increment applies twice', async () => {
    const { db, server } = await start();
    server.setFaults({ lostCommitAnswer: 1 });
    const writing = db.doc('accounts/a').set({ balance: FieldValue.increment(1) }, { merge: true });
    await eventually(() => server.stats().commits > 0);
    server.setFaults(null);
    await writing;
    expect((await db.doc('accounts/a').get()).get('balance')).to.be.at.least(2);
  });

  it('writes nothing and keeps no lock when it injects an abort', async () => {
    const { db, server } = await start();
    const room = db.doc('rooms/a');
    const { commit } = await hold(db, (t) => t.get(room));
    server.setFaults({ aborted: 1 });
    expect((await failure(commit((t) => t.set(room, {})))).code).to.equal(10);
    server.setFaults(null);
    await room.create({});
    expect(server.stats().lockWaits).to.equal(0);
  });

  it('fails the same calls for the same seed', async () => {
    const { server } = await start();
    const statuses = async (seed) => {
      server.setFaults({ seed, unavailable: 0.5 });
      const url = `http://${server.host}/v1/projects/demo-a/databases/(default)/documents/rooms`;
      const seen = [];
      while (seen.length < 16) seen.push((await fetch(url)).status);
      return seen;
    };
    const first = await statuses(1);
    expect([...new Set(first)]).to.have.members([200, 503]);
    expect(await statuses(1)).to.deep.equal(first);
    expect(await statuses(2)).not.to.deep.equal(first);
  });

  it('says what is wrong with a bad setting or a busy port', async () => {
    const { server } = await start();
    expect(() => server.setFaults({ aborted: 2 })).to.throw(/"aborted"/);
    expect(() => server.setLatency(-1)).to.throw(/latency/);
    expect((await failure(startFirestore({ indexes: { indexes: [{}] } }))).message).to.include(
      'indexes[0]',
    );
    expect((await failure(startFirestore({ port: server.port }))).message).to.include(server.host);
  });
});
