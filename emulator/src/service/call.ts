import type { Backend } from './backend.ts';
import type { Caller } from './caller.ts';

/** What a handler knows besides its request. */
export interface Call {
  backend: Backend;
  caller: Caller;
  /** Whether the client has stopped waiting for the answer. */
  isCancelled(): boolean;
}
