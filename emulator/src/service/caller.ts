import { FirestoreError } from '../errors.ts';
import { asObject } from '../wire/json.ts';

export interface Caller {
  /** The Admin SDK, which rules do not bind. */
  isOwner: boolean;
  /** The ID token's payload, or null when signed out. */
  claims: Record<string, unknown> | null;
}

/** Tokens are decoded and never verified: local ones are unsigned, and mock ones have expired. */
export function identify(authorization: string | undefined): Caller {
  if (!authorization) return { isOwner: false, claims: null };
  const token = authorization.replace(/^Bearer /i, '');
  if (token === 'owner') return { isOwner: true, claims: null };
  try {
    const payload = Buffer.from(token.split('.')[1] ?? '', 'base64url').toString();
    return { isOwner: false, claims: asObject(JSON.parse(payload)) };
  } catch {
    throw new FirestoreError('UNAUTHENTICATED', 'The bearer token is neither "owner" nor a JWT.');
  }
}
