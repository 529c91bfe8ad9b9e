// What the built client adds to an app: the app's gzipped size, less that of the same app written
// on Firebase alone.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const SIGN_IN = `
  import { initializeApp } from 'firebase/app';
  import { getAuth, signInWithEmailAndPassword } from 'firebase/auth';
  const app = initializeApp(config);
  signInWithEmailAndPassword(getAuth(app), email, password);`;

const FIREBASE_CALL = `
  import { getFunctions, httpsCallable } from 'firebase/functions';
  httpsCallable(getFunctions(app), 'createBooking')(request);`;

const FIREBASE_WATCH = `
  import { collection, getFirestore, onSnapshot, query, where } from 'firebase/firestore';
  onSnapshot(query(collection(getFirestore(app), 'locks'), where(field, 'in', ids)), show);`;

const CALLABLES_ENTRY = `
  import { createCallableClient } from '@slotlock/client/callables';
  createCallableClient(app).bookings.create(request);`;

const MAIN_ENTRY = `
  import { createClient } from '@slotlock/client';
  const client = createClient(app);
  client.bookings.create(request);`;

const WATCH = 'client.availability(request).on(show);';

const OUTBOX = `
  import { createOutbox, localStorageAdapter } from '@slotlock/client';
  createOutbox(client, localStorageAdapter());`;

/** The gzipped bytes of the first download, which without splitting is all there is. */
async function weigh(code: string, resolveDir: string, splitting: boolean): Promise<number> {
  const { metafile, outputFiles } = await build({
    stdin: { contents: SIGN_IN + code, resolveDir },
    absWorkingDir: resolveDir,
    tsconfigRaw: {},
    outdir: 'out',
    bundle: true,
    minify: true,
    format: 'esm',
    legalComments: 'none',
    splitting,
    logLevel: 'error',
    metafile: true,
    write: false,
  });
  const first = new Set(['out/stdin.js']);
  let bytes = 0;
  for (const name of first) {
    for (const { path, kind } of metafile.outputs[name]?.imports ?? []) {
      if (kind === 'import-statement') first.add(path);
    }
    const file = outputFiles.find(({ path }) => path.replaceAll('\\', '/').endsWith(name));
    if (!file) throw new Error(`The bundle has no ${name}.`);
    bytes += gzipSync(file.contents, { level: 9 }).length;
  }
  return bytes;
}

const APPS = {
  'calls, callables entry, not split': [CALLABLES_ENTRY, FIREBASE_CALL, false],
  'calls, main entry, split': [MAIN_ENTRY, FIREBASE_CALL, true],
  'calls and outbox, main entry, split': [MAIN_ENTRY + OUTBOX, FIREBASE_CALL, true],
  'calls, main entry, not split': [MAIN_ENTRY, FIREBASE_CALL, false],
  'live availability, not split': [MAIN_ENTRY + WATCH, FIREBASE_CALL + FIREBASE_WATCH, false],
} as const;

export const APP_NAMES = Object.keys(APPS) as (keyof typeof APPS)[];

/** `project` is a folder from which `@slotlock/client` and `firebase` resolve. */
export async function addedBytes(app: keyof typeof APPS, project: string): Promise<number> {
  const [withClient, without, splitting] = APPS[app];
  return (await weigh(withClient, project, splitting)) - (await weigh(without, project, splitting));
}
