import { randomUUID } from 'node:crypto';
import { API_KEY, PROJECT_ID, REGION } from '@slotlock/cli/stack/addresses';
import { initializeApp, type FirebaseApp } from 'firebase/app';
import { connectAuthEmulator, getAuth, signInWithEmailAndPassword } from 'firebase/auth';
import { connectFirestoreEmulator, getFirestore } from 'firebase/firestore';
import { connectFunctionsEmulator, getFunctions } from 'firebase/functions';

export interface ClientHosts {
  firestoreHost: string;
  authHost: string;
  functionsHost: string;
}

function split(host: string): [hostname: string, port: number] {
  const { hostname, port } = new URL(`http://${host}`);
  return [hostname, Number(port)];
}

/** An app of the `firebase` client SDK that talks to `hosts`, signed in when a user is given. */
export async function createClientApp(
  hosts: ClientHosts,
  user?: { email: string; password: string },
): Promise<FirebaseApp> {
  const app = initializeApp({ projectId: PROJECT_ID, apiKey: API_KEY }, randomUUID());
  connectAuthEmulator(getAuth(app), `http://${hosts.authHost}`, { disableWarnings: true });
  connectFirestoreEmulator(getFirestore(app), ...split(hosts.firestoreHost));
  connectFunctionsEmulator(getFunctions(app, REGION), ...split(hosts.functionsHost));
  if (user) await signInWithEmailAndPassword(getAuth(app), user.email, user.password);
  return app;
}
