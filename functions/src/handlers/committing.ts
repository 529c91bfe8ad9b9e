import { isRefusal } from '@slotlock/core';
import type { Actor } from '@slotlock/core/decide/access';
import type { KnownUsers } from '@slotlock/core/decide/wallet';
import type { Decision } from '@slotlock/core/state/draft';
import type { Context } from '../context.ts';

/** The handler of a callable that is one decision and nothing more. */
export function committing<Request, Result>(
  decide: (actor: Actor, request: Request) => Decision<Result>,
): (context: Context, actor: Actor, request: Request) => Promise<Result> {
  return ({ engine }, actor, request) => engine.commit(decide(actor, request));
}

/** Commits a decision that sends credit. Auth is asked about recipients only if one has no account. */
export async function commitTransfers<Result>(
  { engine, auth }: Context,
  recipientIds: string[],
  decide: (knownUsers: KnownUsers) => Decision<Result>,
): Promise<Result> {
  try {
    return await engine.commit(decide(new Set()));
  } catch (error) {
    if (!isRefusal(error, 'not_found') || recipientIds.length === 0) throw error;
    const { users } = await auth.getUsers(recipientIds.map((uid) => ({ uid })));
    if (users.length === 0) throw error;
    return engine.commit(decide(new Set(users.map((user) => user.uid))));
  }
}
