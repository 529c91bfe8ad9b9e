// The types that both clients export.
export type { CallableName, RequestOf, ResultOf } from '@slotlock/core/contract/callables';
export type { Violation } from '@slotlock/core/contract/admin';
export type { Customer, Overview } from '@slotlock/core/contract/desk';
export type {
  ImportField,
  ImportOptions,
  ImportReport,
  RowReport,
  TableOutline,
} from '@slotlock/core/contract/exchange';
export type {
  Booking,
  BookingStatus,
  Cancellation,
  Entry,
  EntryKind,
  Resource,
  Role,
  Slot,
  WaitlistEntry,
  Window,
} from '@slotlock/core/contract/shapes';
export type { DeadLetter, QueueName, WebhookEndpoint } from '@slotlock/core/contract/webhooks';
export type { EventType } from '@slotlock/core/events';
export type { AvailabilityRequest, BookingRequest, Input, Time } from './calls/input.ts';
export type { Pages } from './calls/pages.ts';
export type { CallOptions, ClientOptions } from './calls/transport.ts';
export type { DetailsOf, Reason } from './errors.ts';
export type { Outbox, OutboxItem, QueueableName } from './outbox/types.ts';
export type { OutboxStorage } from './outbox/storage.ts';
export type { Live, Subscription } from './reads/live.ts';
export type { Command, ReadStep, TransactionOptions, WriteStep } from './transaction.ts';
