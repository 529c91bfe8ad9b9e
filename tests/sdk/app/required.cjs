/* eslint-disable @typescript-eslint/no-require-imports */
// An app that loads Firebase and the client with `require`, and books one slot twice.
const { createClient, isSlotlockError } = require('@slotlock/client');
const { deleteApp, initializeApp } = require('firebase/app');
const { connectAuthEmulator, getAuth, signInWithEmailAndPassword } = require('firebase/auth');
const { connectFirestoreEmulator, getFirestore, setLogLevel } = require('firebase/firestore');
const { connectFunctionsEmulator, getFunctions } = require('firebase/functions');

async function main({ projectId, apiKey, email, password, request, ...hosts }) {
  const portOf = (host) => Number(host.split(':')[1]);
  const app = initializeApp({ projectId, apiKey });
  setLogLevel('silent');
  connectAuthEmulator(getAuth(app), `http://${hosts.authHost}`, { disableWarnings: true });
  connectFirestoreEmulator(getFirestore(app), '127.0.0.1', portOf(hosts.firestoreHost));
  connectFunctionsEmulator(getFunctions(app), '127.0.0.1', portOf(hosts.functionsHost));
  await signInWithEmailAndPassword(getAuth(app), email, password);

  const book = () => createClient(app).bookings.create(request, { via: 'direct' });
  const { status } = await book();
  console.log(status, await book().catch((error) => isSlotlockError(error) && error.reason));
  await deleteApp(app);
}

main(JSON.parse(process.argv[2]));
