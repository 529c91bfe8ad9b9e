import { expect } from 'chai';
import { FieldPath, FieldValue, GeoPoint, Timestamp } from 'firebase-admin/firestore';
import { failure, ids, seed, useEmbedded } from './harness.ts';

describe('Embedded Firestore: documents', () => {
  const { start } = useEmbedded();

  it('returns every type of value as it was written', async () => {
    const { db } = await start();
    const data = {
      nothing: null,
      numbers: [0, -0, -7, 1.5, NaN, -Infinity, Number.MAX_SAFE_INTEGER],
      text: 'Æ 🎾',
      bytes: Buffer.from([0, 255]),
      before1970: new Timestamp(-5, 123_456_000),
      place: new GeoPoint(27.7, 85.3),
      nested: { 'odd.`key': { list: [{ yes: true }], empty: {} } },
    };
    await db.doc('things/a').set({ ...data, link: db.doc('rooms/b') });
    const { link, ...rest } = (await db.doc('things/a').get()).data();
    expect(rest).to.deep.equal(data);
    expect(link.path).to.equal('rooms/b');
  });

  it('writes and reads only the fields that a mask names', async () => {
    const { db } = await start();
    const room = db.doc('rooms/a');
    await room.set({ hours: { open: 9, close: 17 }, seats: 4, note: 'old' });
    await room.update('hours.open', 8, 'note', FieldValue.delete(), new FieldPath('a.b'), 1);
    expect((await room.get()).data()).to.deep.equal({
      hours: { open: 8, close: 17 },
      seats: 4,
      'a.b': 1,
    });
    const [masked] = await db.getAll(room, { fieldMask: ['hours.close'] });
    expect(masked.data()).to.deep.equal({ hours: { close: 17 } });
  });

  it('applies transforms, and several writes to one document in order', async () => {
    const { db } = await start({ now: () => 1_800_000_000_123 });
    const room = db.doc('rooms/a');
    await db
      .batch()
      .set(room, { count: 1, tags: ['a', 'b'] })
      .update(room, { count: FieldValue.increment(2), tags: FieldValue.arrayUnion('b', 'c') })
      .update(room, { at: FieldValue.serverTimestamp(), tags: FieldValue.arrayRemove('a') })
      .commit();
    const at = Timestamp.fromMillis(1_800_000_000_123);
    expect((await room.get()).data()).to.deep.equal({ count: 3, tags: ['b', 'c'], at });
  });

  it('writes nothing of a batch in which one precondition fails', async () => {
    const { db } = await start();
    const room = db.doc('rooms/a');
    const { writeTime: lastUpdateTime } = await room.set({ seats: 1 });
    await room.update({ seats: 2 }, { lastUpdateTime });
    const batch = () => db.batch().set(db.doc('rooms/other'), {});
    const codes = [
      await failure(batch().create(room, {}).commit()),
      await failure(batch().update(db.doc('rooms/none'), { seats: 3 }).commit()),
      await failure(batch().delete(room, { lastUpdateTime }).commit()),
    ].map(({ code }) => code);
    expect(codes).to.deep.equal([6, 5, 9]);
    expect(ids(await db.collection('rooms').get())).to.deep.equal(['a']);
  });

  it('keeps the update time when a write changes nothing', async () => {
    const { db } = await start();
    const first = await db.doc('rooms/a').set({ seats: 1 });
    expect(await db.doc('rooms/a').set({ seats: 1 })).to.deep.equal(first);
  });

  it('refuses what production would not store', async () => {
    const { db } = await start({ indexes: { indexes: [] } });
    const refused = [
      ['rooms/a', { text: 'x'.repeat(1_048_576) }, /exceeds the maximum allowed size/],
      ['rooms/a', { grid: [[1]] }, /Nested arrays/],
      ['rooms/a', { __own__: 1 }, /reserved/],
      ['rooms/__a__', {}, /reserved/],
      ['rooms/a', { ticks: Array.from({ length: 40_001 }, (_, i) => i) }, /too many index entries/],
    ];
    for (const [path, data, message] of refused) {
      const error = await failure(db.doc(path).set(data));
      expect(error.code).to.equal(3);
      expect(error.message).to.match(message);
    }
  });

  it('takes more than 500 writes in a commit, but not more than 10 MiB', async () => {
    const { db } = await start();
    const many = (count, data) =>
      Object.fromEntries(Array.from({ length: count }, (_, i) => [i, data]));
    expect(await seed(db, 'small', many(501, {}))).to.have.length(501);
    const error = await failure(seed(db, 'large', many(11, { text: 'x'.repeat(1_000_000) })));
    expect(error.message).to.match(/INVALID_ARGUMENT: Request payload size exceeds/);
  });

  it('lists collections, and documents that exist only through their descendants', async () => {
    const { db } = await start();
    await db.batch().set(db.doc('rooms/a'), {}).set(db.doc('rooms/b/seats/1'), {}).commit();
    const idsOf = (references) => references.map(({ id }) => id);
    expect(idsOf(await db.collection('rooms').listDocuments())).to.deep.equal(['a', 'b']);
    expect(idsOf(await db.doc('rooms/b').listCollections())).to.deep.equal(['seats']);
    expect(idsOf(await db.listCollections())).to.deep.equal(['rooms']);
  });

  it('deletes a collection recursively and spares its neighbours', async () => {
    const { db } = await start();
    for (const path of ['rooms/1', 'rooms/_', 'rooms/z/seats/1', 'rooms2/a', 'room/a']) {
      await db.doc(path).set({});
    }
    await db.recursiveDelete(db.collection('rooms'));
    expect((await db.listCollections()).map(({ id }) => id)).to.deep.equal(['room', 'rooms2']);
  });

  it('lets each write of a BulkWriter succeed or fail by itself', async () => {
    const { db } = await start();
    const writer = db.bulkWriter();
    const refused = failure(writer.update(db.doc('rooms/none'), { seats: 1 }));
    writer.set(db.doc('rooms/a'), {});
    await writer.close();
    expect((await refused).code).to.equal(5);
    expect(ids(await db.collection('rooms').get())).to.deep.equal(['a']);
  });
});
