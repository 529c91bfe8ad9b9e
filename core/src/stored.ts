// The stored format. In Firestore a document's `id` is its name and not a field, and a top-level
// field whose name ends in `At` is a Timestamp; here those are milliseconds since the epoch.
import type { BookingStatus, Cancellation, EntryKind, Resource } from './contract/shapes.ts';
import type { EventType } from './events.ts';

interface Stored {
  id: string;
  v: number;
}

/** A resource's settings in the form that rules use. Present only while it is directly bookable. */
export interface DirectTerms {
  bufferBeforeMs: number;
  bufferAfterMs: number;
  minMs: number;
  maxMs: number;
  noticeMs: number;
  pricePerBooking: number;
  pricePerHour: number;
  cancellation: Cancellation;
}

export interface StoredResource extends Stored, Resource {
  direct?: DirectTerms;
  /** The last UTC day whose lock has an `open` mask. */
  publishedThroughDay?: number;
  /** Time before `untilMs` was booked when the capacity was as high as `units`. */
  formerCapacity?: { units: number; untilMs: number };
}

/** A span with its buffers, and the locks of the UTC days that it touches. */
export interface Occupancy {
  startMs: number;
  endMs: number;
  occupiedStartMs: number;
  occupiedEndMs: number;
  /** Empty once the document no longer holds, or waits for, time. */
  lockIds: string[];
}

/** The statuses that occupy time. */
export const LIVE_STATUSES: BookingStatus[] = ['held', 'pending', 'confirmed'];

export interface StoredBooking extends Stored, Occupancy {
  resourceId: string;
  customerId: string;
  units: number;
  status: BookingStatus;
  price: number;
  /** Charges less refunds: minus the sum of this booking's ledger entries. */
  paid: number;
  /** The policy in force when it was made or last moved. */
  cancellation: Cancellation;
  /** 1 when made, and one more for each change. */
  revision: number;
  createdAt: number;
  title?: string;
  /** JSON text, since Firestore maps cannot hold every JSON value. */
  metadata?: string;
  groupId?: string;
  holdExpiresAt?: number;
  checkedInAt?: number;
  refunded?: number;
  /** What a cancellation would have cost when it was moved; never refunded on cancelling. */
  lateFee?: number;
  /** A staff block takes the whole resource, whatever its capacity becomes. */
  block?: true;
  /** Free for good, even when moved: blocks and imported bookings. */
  uncharged?: true;
  /** A hold made with `override`, which skips approval when confirmed. */
  preapproved?: true;
}

export interface StoredLock extends Stored {
  /** Units taken, by the key that `usageKey` makes. A span over midnight is in both locks whole. */
  usage?: Record<string, number>;
  ticks?: string[];
  open?: string;
  lastBookingId?: string;
}

export interface StoredAccount extends Stored {
  balance: number;
  lastEntryId: string;
}

/** Lives under its account, and shares its id with the event that caused it. */
export interface StoredEntry extends Stored {
  amount: number;
  kind: EntryKind;
  createdAt: number;
  bookingId?: string;
  counterpartyId?: string;
  note?: string;
}

export interface StoredWaitlistEntry extends Stored, Occupancy {
  resourceId: string;
  customerId: string;
  units: number;
  status: 'waiting' | 'offered' | 'left';
  /** Lower goes first. */
  position: number;
  createdAt: number;
  bookingId?: string;
}

/** What a repeat of a keyed request needs in order to give the same answer. */
export interface Receipt {
  bookingIds?: string[];
  skipped?: { occurrence: number; start: string; end: string; reason: string }[];
  balance?: number;
}

export type FieldChanges = Record<string, { from: string | number; to: string | number }>;

/**
 * One change, written in the change's own commit. The same document is a line of a booking's
 * history, an item of the outbox (while it has `dueAt`) and the record of a request's key, so
 * events are never deleted.
 */
export interface StoredEvent extends Stored {
  type: EventType;
  createdAt: number;
  /** Null when nobody asked: an expiry, a waitlist offer, a reminder. */
  actorId: string | null;
  /** The first character of the id. It spreads the index on `dueAt` over 16 ranges. */
  shard: string;
  dueAt?: number;
  bookingId?: string;
  /** The booking's revision after the change; absent for its first. */
  revision?: number;
  changes?: FieldChanges;
  /** The subject of an event that is not about a booking. */
  data?: Record<string, string | number>;
  key?: string;
  fingerprint?: string;
  receipt?: Receipt;
}

export interface Documents {
  resources: StoredResource;
  bookings: StoredBooking;
  locks: StoredLock;
  accounts: StoredAccount;
  waitlist: StoredWaitlistEntry;
  events: StoredEvent;
  [ledger: `accounts/${string}/entries`]: StoredEntry;
}

export type Collection = keyof Documents;
export type StoredDocument = Documents[Collection];

export function isTimestampField(field: string): boolean {
  return field.endsWith('At');
}
