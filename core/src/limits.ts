/** The version stamped on every stored document as `v`. */
export const FORMAT_VERSION = 1;

/** Past any of these a request is refused with `limit_exceeded` (`rate_limited` for calls). */
export const LIMITS = {
  bookingDays: 366,
  basketItems: 50,
  seriesOccurrences: 366,
  capacity: 100_000,
  availabilityDays: 93,
  availabilitySlots: 50_000,
  titleCharacters: 500,
  metadataBytes: 4096,
  keyCharacters: 128,
  liveHolds: 20,
  waitlistEntries: 20,
  callsPerMinute: 600,
  poolMembers: 200,
  bufferMinutes: 7 * 24 * 60,
  overrideDays: 1000,
  windowsPerDay: 48,
  /** Resource-days that one request may change, which keeps its commit under Firestore's 10 MiB. */
  locksPerRequest: 2000,
  /** Distinct spans in one lock, which keeps the document under Firestore's 1 MiB. */
  spansPerLock: 10_000,
} as const;

export const DEFAULT_HOLD_SECONDS = 600;

/** How far ahead the `open` masks of a directly bookable resource are published. */
export const PUBLISHED_DAYS = 60;

/** How long before the start a customer may check in. Staff may do so at any time. */
export const CHECK_IN_OPENS_MINUTES = 60;
