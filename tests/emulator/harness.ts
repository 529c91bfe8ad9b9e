import { randomUUID } from 'node:crypto';
import { startFirestore, type FirestoreOptions } from '@slotlock/emulator';
import { expect } from 'chai';
import { deleteApp, initializeApp } from 'firebase/app';
import { connectFirestoreEmulator, getFirestore, setLogLevel } from 'firebase/firestore';
import { setLogLevel as setLiteLogLevel } from 'firebase/firestore/lite';
import { connectFirestore } from '../support/firestore.ts';

export const rulesWith = (matches: string) =>
  `rules_version = '2';\nservice cloud.firestore { match /databases/{database}/documents {\n${matches}\n} }`;

/** Call inside `describe`. What the returned functions start is stopped after each test. */
export function useEmbedded() {
  // Denials and dropped connections are what these tests are about.
  before(() => [setLogLevel, setLiteLogLevel].forEach((set) => set('silent')));
  const stops: (() => unknown)[] = [];
  afterEach(async () => {
    for (const stop of stops.splice(0).reverse()) await stop();
  });
  const later = (stop: () => unknown) => void stops.push(stop);

  function webApp() {
    const app = initializeApp({ projectId: 'demo-slotlock' }, randomUUID());
    later(() => deleteApp(app));
    return app;
  }

  function webClient(port: number, uid?: string) {
    const client = getFirestore(webApp());
    connectFirestoreEmulator(client, '127.0.0.1', port, uid ? { mockUserToken: { sub: uid } } : {});
    return client;
  }

  async function start(options: FirestoreOptions = {}) {
    const logged: string[] = [];
    const server = await startFirestore({ log: (line) => logged.push(line), ...options });
    const admin = connectFirestore(server.host);
    later(() => server.close());
    later(() => admin.stop());
    return { server, db: admin.db, clear: admin.clear, logged };
  }

  return { start, webApp, webClient, later };
}

/** The error of a promise that has to fail. */
export const failure = (promise: Promise<unknown>) =>
  promise.then(
    () => expect.fail('It should have failed.'),
    (error) => error,
  );

export const ids = (snapshot: { docs: { id: string }[] }) => snapshot.docs.map(({ id }) => id);

export function seed(db, collection: string, documents: Record<string, object>) {
  const batch = db.batch();
  for (const [id, data] of Object.entries(documents))
    batch.set(db.doc(`${collection}/${id}`), data);
  return batch.commit();
}

/** Runs `read` in a transaction of one attempt, and keeps it open until `commit` is called. */
export async function hold(db, read, options: object = { maxAttempts: 1 }) {
  let finish;
  let outcome;
  const transaction = await new Promise((opened, failed) => {
    outcome = db.runTransaction(async (open) => {
      await read(open);
      opened(open);
      await new Promise((resolve) => (finish = resolve));
    }, options);
    outcome.catch(failed);
  });
  return {
    transaction,
    commit(write = (_transaction) => {}) {
      write(transaction);
      finish();
      return outcome;
    },
  };
}
