export { createClient } from './client.ts';
export type {
  BookingQuery,
  CalendarRequest,
  EntryQuery,
  Period,
  SlotlockClient,
} from './client.ts';
export type { CreateOptions } from './direct/create.ts';
export { SlotlockError, isSlotlockError } from './errors.ts';
export { createOutbox } from './outbox/outbox.ts';
export { asyncStorageAdapter, localStorageAdapter } from './outbox/storage.ts';
export type { BookingFields, EntryFields, Filter, Where } from './query/filters.ts';
export type * from './types.ts';
