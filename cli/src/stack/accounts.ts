import { API_KEY, PROJECT_ID } from './addresses.ts';
import { postJson } from './http.ts';

export interface Account {
  uid: string;
  email: string;
  password: string;
  displayName?: string;
  role?: 'admin' | 'staff';
}

export function signInUrl(authHost: string): string {
  return `http://${authHost}/identitytoolkit.googleapis.com/v1/accounts:signInWithPassword?key=${API_KEY}`;
}

async function post<T>(url: string, request: object, bearerToken?: string): Promise<T> {
  const { body } = await postJson<T & { error?: { message: string } }>(url, request, bearerToken);
  if (body.error) throw new Error(`The Auth emulator refused: ${body.error.message}`);
  return body;
}

/** Creates the account in the Auth emulator, or replaces the one with the same uid. */
export async function saveAccount(authHost: string, account: Account): Promise<void> {
  const user = {
    localId: account.uid,
    email: account.email,
    emailVerified: true,
    rawPassword: account.password,
    displayName: account.displayName,
    customAttributes: account.role && JSON.stringify({ role: account.role }),
  };
  const url = `http://${authHost}/identitytoolkit.googleapis.com/v1/projects/${PROJECT_ID}/accounts:batchCreate`;
  const { body } = await postJson<{ error?: { message: string } | { message: string }[] }>(
    url,
    { users: [user], allowOverwrite: true },
    'owner',
  );
  const [failure] = [body.error ?? []].flat();
  if (failure) throw new Error(`The Auth emulator refused ${account.email}: ${failure.message}`);
}

/** Signs in as a client would, and gives the ID token. */
export async function signIn(
  authHost: string,
  { email, password }: Pick<Account, 'email' | 'password'>,
): Promise<string> {
  const request = { email, password, returnSecureToken: true };
  return (await post<{ idToken: string }>(signInUrl(authHost), request)).idToken;
}
