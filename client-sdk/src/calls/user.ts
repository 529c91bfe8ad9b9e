import type { FirebaseApp } from 'firebase/app';
import { getAuth, type User } from 'firebase/auth';
import { signedOut } from '../errors.ts';

/** The signed-in user, who must be `uid` if that is given. */
export function currentUser(app: FirebaseApp, uid?: string): User {
  const user = getAuth(app).currentUser;
  if (!user) throw signedOut();
  if (uid !== undefined && user.uid !== uid) {
    throw signedOut('The user who made this request is no longer signed in.');
  }
  return user;
}

/** The same, once Auth has restored any sign-in that it had saved. */
export async function restoredUser(app: FirebaseApp, uid?: string): Promise<User> {
  const known = uid ?? getAuth(app).currentUser?.uid;
  await getAuth(app).authStateReady();
  return currentUser(app, known);
}
