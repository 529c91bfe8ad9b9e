// The callables with no HTTP: authorise, parse, and hand over to the handler.
import { CALLABLES, parseRequest, refuse } from '@slotlock/core';
import type { CallableName, ResultOf, Role } from '@slotlock/core';
import { isStaff, type Actor } from '@slotlock/core/decide/access';
import { SlotTaken } from '@slotlock/core/decide/claim';
import type { Auth } from 'firebase-admin/auth';
import type { Firestore } from 'firebase-admin/firestore';
import * as logger from 'firebase-functions/logger';
import type { Context, Handler, Handlers } from './context.ts';
import { Engine, type EngineLimits } from './engine/engine.ts';
import { adminHandlers } from './handlers/admin.ts';
import { bookingHandlers } from './handlers/bookings.ts';
import { deskHandlers } from './handlers/desk.ts';
import { exchangeHandlers } from './handlers/exchange.ts';
import { resourceHandlers } from './handlers/resources.ts';
import { transactionHandlers } from './handlers/transactions.ts';
import { waitlistHandlers } from './handlers/waitlist.ts';
import { walletHandlers } from './handlers/wallet.ts';
import { webhookHandlers } from './handlers/webhooks.ts';
import { describeError, type Log } from './log.ts';
import { RateLimit } from './rate-limit.ts';
import { isDocumentId } from './store/paging.ts';
import { busy, isTransient } from './store/retry.ts';
import { Suggestions } from './suggestions.ts';

const HANDLERS: Handlers<typeof CALLABLES> = {
  ...resourceHandlers,
  ...bookingHandlers,
  ...waitlistHandlers,
  ...walletHandlers,
  ...transactionHandlers,
  ...adminHandlers,
  ...webhookHandlers,
  ...exchangeHandlers,
  ...deskHandlers,
};

const ROLES: Role[] = ['customer', 'staff', 'admin'];

/** Someone signed in, with the `role` claim of their token. */
export interface Caller {
  uid: string;
  role?: unknown;
}

export interface ServiceOptions {
  db: Firestore;
  auth: Auth;
  now?: () => number;
  log?: Log;
  limits?: Partial<EngineLimits>;
}

export interface Service {
  /** Rejects with a `Refusal`, or with whatever a bug threw. */
  call<N extends CallableName>(
    name: N,
    caller: Caller | undefined,
    data: unknown,
  ): Promise<ResultOf<N>>;
  context: Context;
}

function actorOf(caller: Caller | undefined): Actor {
  if (!caller) refuse('signed_out', 'Sign in first.');
  // Auth allows any uid, and one with a slash would name somebody else's documents.
  if (!isDocumentId(caller.uid)) refuse('forbidden', 'A user id with a "/" cannot be served.');
  return { uid: caller.uid, role: ROLES.find((role) => role === caller.role) ?? 'customer' };
}

/** One instance's worth of state: its queues, hints and rate limit. */
export function createService(options: ServiceOptions): Service {
  const { db, auth, now = Date.now, log = logger, limits } = options;
  const context: Context = { db, auth, now, log, engine: new Engine({ db, now, log, limits }) };
  const rateLimit = new RateLimit();
  const suggestions = new Suggestions(context);

  return {
    context,
    async call(name, caller, data) {
      const actor = actorOf(caller);
      if (!isStaff(actor)) rateLimit.admit(actor.uid, now());
      const { who } = CALLABLES[name];
      if (ROLES.indexOf(actor.role) < ROLES.indexOf(who)) {
        refuse('forbidden', `Only ${who === 'admin' ? 'an admin' : who} may call ${name}.`);
      }
      const handler: Handler<typeof name> = HANDLERS[name];
      try {
        return await handler(context, actor, parseRequest(name, data));
      } catch (error) {
        if (error instanceof SlotTaken) await suggestions.addTo(error);
        if (!isTransient(error)) throw error;
        log.warn('Firestore is not answering', { callable: name, cause: describeError(error) });
        throw busy();
      }
    },
  };
}
