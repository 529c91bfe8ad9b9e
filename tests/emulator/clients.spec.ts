import {
  assertFails,
  assertSucceeds,
  initializeTestEnvironment,
} from '@firebase/rules-unit-testing';
import { expect } from 'chai';
import * as full from 'firebase/firestore';
import * as lite from 'firebase/firestore/lite';
import { eventually } from '../support/wait.ts';
import { failure, hold, ids, rulesWith, useEmbedded } from './harness.ts';

const rules = rulesWith(`match /notes/{id} {
  allow read: if resource == null || resource.data.owner == request.auth.uid;
  allow write: if request.resource.data.owner == request.auth.uid;
}
match /counters/{id} {
  allow write: if request.resource.data.count == 3 && request.resource.data.at == request.time;
}
match /receipts/{id} {
  allow create: if getAfter(/databases/$(database)/documents/counters/$(id)).data.count == 3;
}`);

describe('Embedded Firestore: web clients and rules', () => {
  const { start, webApp, later } = useEmbedded();

  for (const [name, sdk] of [
    ['firebase/firestore, over gRPC', full],
    ['firestore/lite, over REST', lite],
  ]) {
    describe(name, () => {
      async function signIn(uid) {
        const started = await start({ rules });
        const client = sdk.getFirestore(webApp());
        const token = uid && { mockUserToken: { sub: uid } };
        sdk.connectFirestoreEmulator(client, '127.0.0.1', started.server.port, token);
        return { ...started, client, at: (path) => sdk.doc(client, path) };
      }

      it('writes, reads, queries and counts what the rules allow', async () => {
        const { client, at } = await signIn('ada');
        const note = {
          owner: 'ada',
          values: [null, true, -0, 1.5, NaN, 'Æ 🎾', { empty: [] }],
          at: new sdk.Timestamp(-5, 123_456_000),
          place: new sdk.GeoPoint(1, -2),
          bytes: sdk.Bytes.fromUint8Array(new Uint8Array([0, 255])),
        };
        await sdk.setDoc(at('notes/a'), note);
        const mine = sdk.query(
          sdk.collection(client, 'notes'),
          sdk.where('owner', '==', 'ada'),
          sdk.limit(5),
        );
        expect((await sdk.getDoc(at('notes/a'))).data()).to.deep.equal(note);
        expect(ids(await sdk.getDocs(mine))).to.deep.equal(['a']);
        const count = await (sdk.getCountFromServer ?? sdk.getCount)(mine);
        expect(count.data().count).to.equal(1);
      });

      it("denies another's document, an unproved list and a whole batch, and logs the line", async () => {
        const { db, client, at, logged } = await signIn('ada');
        await db.doc('notes/bob').set({ owner: 'bob' });
        const batch = sdk
          .writeBatch(client)
          .set(at('notes/a'), { owner: 'ada' })
          .set(at('notes/b'), { owner: 'bob' });
        await assertFails(batch.commit());
        expect(logged[0]).to.include('create notes/b denied at line 5');
        await assertFails(sdk.getDoc(at('notes/bob')));
        await assertFails(sdk.getDocs(sdk.collection(client, 'notes')));
        expect(ids(await db.collection('notes').get())).to.deep.equal(['bob']);
      });

      it('treats a client without a token as signed out', async () => {
        const { at } = await signIn();
        await assertFails(sdk.setDoc(at('notes/a'), { owner: 'ada' }));
      });

      it('shows the rules the results of transforms', async () => {
        const { db, client, at } = await signIn('ada');
        await db.doc('counters/a').set({ count: 1 });
        const add = (step) =>
          sdk
            .writeBatch(client)
            .set(at('receipts/a'), {})
            .update(at('counters/a'), { count: sdk.increment(step), at: sdk.serverTimestamp() })
            .commit();
        await assertFails(add(1));
        await assertSucceeds(add(2));
      });

      it('judges the rules before the preconditions', async () => {
        const { at } = await signIn('ada');
        const codeFor = async (owner) =>
          (await failure(sdk.updateDoc(at('notes/none'), { owner }))).code;
        expect([await codeFor('bob'), await codeFor('ada')]).to.deep.equal([
          'permission-denied',
          'not-found',
        ]);
      });

      it('runs a transaction again when a document that it only read has changed', async () => {
        const { db, client, at } = await signIn('ada');
        await db.doc('notes/source').set({ owner: 'ada', text: 'old' });
        await sdk.runTransaction(client, async (transaction) => {
          const source = await transaction.get(at('notes/source'));
          await db.doc('notes/source').update({ text: 'new' });
          transaction.set(at('notes/copy'), source.data());
        });
        expect((await db.doc('notes/copy').get()).get('text')).to.equal('new');
      });

      it('waits behind a server transaction, and is judged on what that leaves', async () => {
        const { db, server, at } = await signIn('ada');
        const counter = db.doc('counters/a');
        await counter.set({ count: 2 });
        const { commit } = await hold(db, (t) => t.get(counter));
        const denied = assertFails(
          sdk.updateDoc(at('counters/a'), { count: sdk.increment(1), at: sdk.serverTimestamp() }),
        );
        await eventually(() => server.stats().lockWaits === 1);
        await commit((t) => t.update(counter, { count: 3 }));
        await denied;
      });
    });
  }

  it('serves rules-unit-testing, with rules and data kept apart for each project', async () => {
    const { db, server } = await start({ rules: rulesWith('') });
    await db.doc('notes/a').set({});
    const firestore = { host: '127.0.0.1', port: server.port, rules };
    const environment = await initializeTestEnvironment({ projectId: 'demo-other', firestore });
    later(() => environment.cleanup());
    await environment.withSecurityRulesDisabled((admin) =>
      admin.firestore().doc('notes/a').set({ owner: 'bob' }),
    );
    const note = environment.authenticatedContext('ada').firestore().doc('notes/a');
    await assertFails(note.get());
    await environment.clearFirestore();
    expect((await note.get()).exists).to.equal(false);
    expect((await db.doc('notes/a').get()).exists).to.equal(true);
  });
});
