import type { FirebaseApp } from 'firebase/app';
import { getAuth, onAuthStateChanged } from 'firebase/auth';
import { signedOut } from '../errors.ts';
import type { Source } from './live.ts';

/** A source that starts afresh for each user who signs in, and fails while there is none. */
export function perUser<T>(app: FirebaseApp, open: (uid: string) => Promise<Source<T>>): Source<T> {
  return (observer) => {
    let turn = 0;
    let stop: (() => void) | undefined;
    function endTurn(): void {
      turn++;
      stop?.();
      stop = undefined;
    }
    const stopAuth = onAuthStateChanged(getAuth(app), async (user) => {
      endTurn();
      const ownTurn = turn;
      try {
        if (!user) throw signedOut();
        const source = await open(user.uid);
        if (turn === ownTurn) stop = source(observer);
      } catch (error) {
        if (turn === ownTurn) observer.fail(error);
      }
    });
    return () => {
      stopAuth();
      endTurn();
    };
  };
}
