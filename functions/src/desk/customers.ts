// Customers are Firebase Auth users. Slotlock stores nothing about them but their accounts.
import { refuse, refuseInput, requestId, withoutUndefined } from '@slotlock/core';
import type { ParsedRequest, ResultOf } from '@slotlock/core';
import type { Customer } from '@slotlock/core/contract/desk';
import { documentId } from '@slotlock/core/contract/fields';
import type { Actor } from '@slotlock/core/decide/access';
import type { Auth, UserRecord } from 'firebase-admin/auth';
import type { Context } from '../context.ts';

/** Auth has no search, so users are scanned, in its largest pages and this many pages to a call. */
const USERS_PER_PAGE = 1000;
const PAGES_PER_CALL = 5;

/** A place in Auth's list of users: a page, and how many of its users are already dealt with. */
interface Position {
  pageToken?: string;
  skip: number;
}

const codeOf = (error: unknown): unknown => (error as { code?: unknown }).code;

function presentCustomer(user: UserRecord): Customer {
  const claimed: unknown = user.customClaims?.role;
  return withoutUndefined<Customer>({
    id: user.uid,
    role: claimed === 'admin' || claimed === 'staff' ? claimed : 'customer',
    disabled: user.disabled,
    name: user.displayName,
    email: user.email,
    phone: user.phoneNumber,
  });
}

function badCursor(): never {
  refuseInput('cursor', 'must come from the previous page');
}

function readCursor(cursor = '0:'): Position {
  const [, skip, pageToken] = /^(\d{1,4}):(.*)$/s.exec(cursor) ?? badCursor();
  return { skip: Number(skip), pageToken: pageToken || undefined };
}

const writeCursor = ({ skip, pageToken = '' }: Position): string => `${skip}:${pageToken}`;

/** Without case or accents, so that "muller" finds Müller. */
const fold = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

async function userByEmail(auth: Auth, email: string): Promise<UserRecord | undefined> {
  if (!email.includes('@')) return undefined;
  return auth.getUserByEmail(email).catch((error: unknown) => {
    if (['auth/user-not-found', 'auth/invalid-email'].includes(String(codeOf(error))))
      return undefined;
    throw error;
  });
}

async function scan(
  auth: Auth,
  { search, role, limit, cursor }: ParsedRequest<'findCustomers'>,
): Promise<{ found: Customer[]; cursor?: string }> {
  const words = fold(search).split(/\s+/);
  const matches = (customer: Customer): boolean => {
    if (role && customer.role !== role) return false;
    const text = fold([customer.name, customer.email, customer.phone].join(' '));
    return customer.id === search.trim() || words.every((word) => text.includes(word));
  };

  // A whole address is answered at once, however many users there are.
  const addressed = cursor ? undefined : await userByEmail(auth, search.trim().toLowerCase());
  if (addressed) return { found: [presentCustomer(addressed)].filter(matches) };

  const found: Customer[] = [];
  let { pageToken, skip } = readCursor(cursor);
  for (let page = 0; page < PAGES_PER_CALL; page++, skip = 0) {
    const listed = await auth.listUsers(USERS_PER_PAGE, pageToken).catch((error: unknown) => {
      if (codeOf(error) === 'auth/invalid-page-token') badCursor();
      throw error;
    });
    for (const [index, customer] of listed.users.map(presentCustomer).entries()) {
      if (index < skip || !matches(customer)) continue;
      if (found.length === limit) return { found, cursor: writeCursor({ pageToken, skip: index }) };
      found.push(customer);
    }
    pageToken = listed.pageToken;
    if (!pageToken) return { found };
  }
  return { found, cursor: writeCursor({ pageToken, skip }) };
}

export async function findCustomers(
  { auth, db }: Context,
  _actor: Actor,
  request: ParsedRequest<'findCustomers'>,
): Promise<ResultOf<'findCustomers'>> {
  const { found, cursor } = await scan(auth, request);
  // Auth allows a uid with a slash in it. Such a user can have no account, and is left out.
  const usable = found.filter(({ id }) => documentId.safeParse(id).success);
  const references = usable.map(({ id }) => db.collection('accounts').doc(id));
  const accounts = references.length ? await db.getAll(...references) : [];
  const customers = usable.map((customer, index) => ({
    ...customer,
    balance: Number(accounts[index]?.get('balance') ?? 0),
  }));
  return withoutUndefined({ customers, cursor });
}

export async function getCustomers(
  { auth }: Context,
  _actor: Actor,
  { customerIds }: ParsedRequest<'getCustomers'>,
): Promise<ResultOf<'getCustomers'>> {
  const { users } = await auth.getUsers([...new Set(customerIds)].map((uid) => ({ uid })));
  return { customers: users.map(presentCustomer) };
}

/** The uid comes from the key, so a repeat finds the user that the first request made. */
export async function createCustomer(
  { auth }: Context,
  actor: Actor,
  { key, name, email }: ParsedRequest<'createCustomer'>,
): Promise<ResultOf<'createCustomer'>> {
  const uid = requestId(actor.uid, key);
  try {
    return { customer: presentCustomer(await auth.createUser({ uid, displayName: name, email })) };
  } catch (error) {
    if (codeOf(error) === 'auth/invalid-email') refuseInput('email', 'must be an e-mail address');
    if (!/^auth\/(uid|email)-already-exists$/.test(String(codeOf(error)))) throw error;
  }
  const [earlier] = (await auth.getUsers([{ uid }])).users;
  if (!earlier) refuseInput('email', 'already belongs to a customer');
  if (earlier.displayName !== name || earlier.email !== email) {
    refuse('key_reused', 'That key was used for another customer. Send a new key.');
  }
  return { customer: presentCustomer(earlier) };
}
