// The only way in to Firestore, luxon and core, which a bundler can therefore leave out of the
// app's first download.
import type { FirebaseApp } from 'firebase/app';
import type { CallOptions } from '../calls/transport.ts';
import { restoredUser } from '../calls/user.ts';
import { unlessAborted } from '../calls/waiting.ts';
import { SlotlockError } from '../errors.ts';
import type * as Reads from '../firestore/index.ts';
import type { Session } from '../firestore/session.ts';
import type { Source } from './live.ts';
import { perUser } from './per-user.ts';

type Use<T> = (reads: typeof Reads, session: Session) => T;

function load(): Promise<typeof Reads> {
  return import('../firestore/index.ts').catch((error: unknown) => {
    throw new SlotlockError(
      'unreachable',
      'The code for Firestore could not be loaded.',
      {},
      error,
    );
  });
}

export function watchFirestore<T>(app: FirebaseApp, use: Use<Source<T>>): Source<T> {
  return perUser(app, async (uid) => {
    const reads = await load();
    return reads.explained((observer) => use(reads, reads.sessionOf(app, uid))(observer));
  });
}

export function askFirestore<T>(
  app: FirebaseApp,
  { signal, uid }: CallOptions,
  use: Use<Promise<T>>,
): Promise<T> {
  return unlessAborted(async () => {
    const [user, reads] = await Promise.all([restoredUser(app, uid), load()]);
    try {
      return await use(reads, reads.sessionOf(app, user.uid));
    } catch (error) {
      throw reads.explain(error);
    }
  }, signal);
}
