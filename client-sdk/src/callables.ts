// `@slotlock/client/callables` names no Firestore at all, for bundlers that do not split code.
export { createCallableClient, type CallableClient } from './calls/client.ts';
export { SlotlockError, isSlotlockError } from './errors.ts';
export { createOutbox } from './outbox/outbox.ts';
export { asyncStorageAdapter, localStorageAdapter } from './outbox/storage.ts';
export type * from './types.ts';
