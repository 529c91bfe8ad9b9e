import type { CallableName, ParsedRequest, ResultOf } from '@slotlock/core';
import type { Actor } from '@slotlock/core/decide/access';
import type { Auth } from 'firebase-admin/auth';
import type { Firestore } from 'firebase-admin/firestore';
import type { Engine } from './engine/engine.ts';
import type { Log } from './log.ts';

/** Everything outside itself that a handler or a worker may use. */
export interface Context {
  db: Firestore;
  auth: Auth;
  /** Milliseconds since the epoch. */
  now(): number;
  engine: Engine;
  log: Log;
}

/** Serves a request that is already parsed, from a caller who has the role that it needs. */
export type Handler<N extends CallableName> = (
  context: Context,
  actor: Actor,
  request: ParsedRequest<N>,
) => Promise<ResultOf<N>>;

/** A handler for each of a topic's callables, as in `Handlers<typeof walletCallables>`. */
export type Handlers<Topic> = { [N in keyof Topic & CallableName]: Handler<N> };
