// What the examples in docs/sdk.md take for granted. They are appended to this file.
import { deleteApp, initializeApp } from 'firebase/app';
import { connectAuthEmulator, getAuth, signInWithEmailAndPassword } from 'firebase/auth';
import { connectFirestoreEmulator, getFirestore } from 'firebase/firestore';
import { connectFunctionsEmulator, getFunctions } from 'firebase/functions';
import type { ReactElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';

declare const process: {
  argv: string[];
  stdin: { once(event: string, listener: () => void): void };
};

const settings = JSON.parse(process.argv[2]!);
const portOf = (host: string) => Number(host.split(':')[1]);

export const firebaseApp = initializeApp({
  projectId: settings.projectId,
  apiKey: settings.apiKey,
});
connectAuthEmulator(getAuth(firebaseApp), `http://${settings.authHost}`, { disableWarnings: true });
connectFirestoreEmulator(getFirestore(firebaseApp), '127.0.0.1', portOf(settings.firestoreHost));
connectFunctionsEmulator(getFunctions(firebaseApp), '127.0.0.1', portOf(settings.functionsHost));
await signInWithEmailAndPassword(getAuth(firebaseApp), settings.email, settings.password);

const texts = new Map<string, string>();
Object.defineProperty(globalThis, 'localStorage', {
  value: {
    get length() {
      return texts.size;
    },
    key: (index: number) => [...texts.keys()][index] ?? null,
    getItem: (name: string) => texts.get(name) ?? null,
    setItem: (name: string, text: string) => texts.set(name, text),
    removeItem: (name: string) => texts.delete(name),
  },
});

export const show = (...values: unknown[]) => console.log(JSON.stringify(values));
export const render = (element: ReactElement) => show('rendered', renderToStaticMarkup(element));

const cleanUps: (() => unknown)[] = [() => deleteApp(firebaseApp)];
export const onLeave = (cleanUp: () => void) => cleanUps.unshift(cleanUp);
process.stdin.once('data', () => cleanUps.forEach((cleanUp) => cleanUp()));
