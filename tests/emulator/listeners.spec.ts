import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect } from 'chai';
import {
  collection,
  doc,
  getDoc,
  limit,
  onSnapshot,
  orderBy,
  query,
  setDoc,
  where,
} from 'firebase/firestore';
import { temporaryFolder } from '../support/folders.ts';
import { eventually } from '../support/wait.ts';
import { ids, rulesWith, seed, useEmbedded } from './harness.ts';

describe('Embedded Firestore: listeners', () => {
  const { start, webClient, later } = useEmbedded();

  /** Collects what the server has confirmed, as one string of ids for each snapshot. */
  function watch(target) {
    const seen = [];
    const errors = [];
    const note = (snapshot) => snapshot.metadata.fromCache || seen.push(ids(snapshot).join(''));
    later(
      onSnapshot(target, { includeMetadataChanges: true }, note, ({ code }) => errors.push(code)),
    );
    return { seen, errors, shows: (text) => eventually(() => expect(seen.at(-1)).to.equal(text)) };
  }

  /** A relay to the server whose connections can be cut. */
  async function startRelay(port) {
    const sockets = new Set();
    let isUp = true;
    const relay = createServer((near) => {
      if (!isUp) return near.destroy();
      const far = connect(port, '127.0.0.1');
      for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
      near.pipe(far).pipe(near);
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    const cut = () => {
      isUp = false;
      for (const socket of sockets) socket.destroy();
    };
    later(() => relay.close(cut()));
    return { port: relay.address().port, cut, mend: () => (isUp = true) };
  }

  it('follows documents into and out of a query, a whole commit at a time', async () => {
    const { db, server, clear } = await start();
    await seed(db, 'rooms', { a: { free: true }, b: { free: false } });
    const free = watch(
      query(collection(webClient(server.port), 'rooms'), where('free', '==', true)),
    );
    await free.shows('a');
    await seed(db, 'rooms', { a: { free: false }, b: { free: true }, c: { free: true } });
    await free.shows('bc');
    await db.doc('rooms/b').delete();
    await free.shows('c');
    await clear();
    await free.shows('');
    expect(free.seen).to.deep.equal(['a', 'bc', 'c', '']);
  });

  it('refills a limited query when a document leaves it', async () => {
    const { db, server } = await start();
    await seed(db, 'rooms', { a: { price: 1 }, b: { price: 2 }, c: { price: 3 } });
    const cheapest = watch(
      query(collection(webClient(server.port), 'rooms'), orderBy('price'), limit(2)),
    );
    await cheapest.shows('ab');
    await db.doc('rooms/a').update({ price: 9 });
    await cheapest.shows('bc');
  });

  it('tells the Admin SDK of a document being created and deleted', async () => {
    const { db } = await start();
    const room = db.doc('rooms/a');
    const seen = [];
    later(room.onSnapshot(({ exists }) => seen.push(exists)));
    await eventually(() => seen.length === 1);
    await room.set({});
    await room.delete();
    await eventually(() => expect(seen).to.deep.equal([false, true, false]));
  });

  it('resumes after a dropped connection, sending only what changed meanwhile', async () => {
    const { db, server } = await start();
    await seed(db, 'rooms', { a: {}, b: {}, c: {}, d: {} });
    const relay = await startRelay(server.port);
    const rooms = watch(collection(webClient(relay.port), 'rooms'));
    await rooms.shows('abcd');
    relay.cut();
    await db.batch().delete(db.doc('rooms/a')).set(db.doc('rooms/e'), {}).commit();
    server.resetStats();
    relay.mend();
    await rooms.shows('bcde');
    expect(server.stats().reads).to.equal(1);
  });

  it('catches up after a restart, and sends the write that was made meanwhile', async () => {
    const dataDir = temporaryFolder();
    const first = await start({ dataDir });
    await seed(first.db, 'rooms', { a: {}, b: {} });
    const client = webClient(first.server.port);
    const rooms = watch(collection(client, 'rooms'));
    await rooms.shows('ab');
    await first.server.close();
    const writing = setDoc(doc(client, 'rooms/c'), {});

    const elsewhere = await start({ dataDir });
    await elsewhere.db.doc('rooms/a').delete();
    await elsewhere.server.close();
    await start({ dataDir, port: first.server.port });
    await writing;
    await rooms.shows('bc');
  });

  it('ends a listener that the rules no longer allow, and keeps the stream for others', async () => {
    const rules = rulesWith(`
      match /rooms/{id} { allow read: if exists(/databases/$(database)/documents/members/ada); }
      match /notices/{id} { allow read; }`);
    const { db, server } = await start({ rules });
    await db.doc('members/ada').set({});
    const client = webClient(server.port, 'ada');
    const rooms = watch(collection(client, 'rooms'));
    await rooms.shows('');
    await db.batch().delete(db.doc('members/ada')).set(db.doc('rooms/a'), {}).commit();
    await eventually(() => expect(rooms.errors).to.deep.equal(['permission-denied']));
    expect(rooms.seen).to.deep.equal(['']);
    expect((await getDoc(doc(client, 'notices/a'))).exists()).to.equal(false);
  });
});
