// A lock is the time bucket of one resource and one UTC day: what is taken, and not by whom.
import type { Resource } from './contract/shapes.ts';
import type { Occupancy, StoredBooking, StoredLock } from './stored.ts';
import { DAY_MS, MINUTE_MS, utcDay, type Span } from './time/span.ts';

export const TICK_MS = 5 * MINUTE_MS;
export const TICKS_PER_DAY = DAY_MS / TICK_MS;

export function lockId(resourceId: string, day: number): string {
  return `${resourceId}_${day}`;
}

export function parseLockId(id: string): { resourceId: string; day: number } {
  const [resourceId = '', day] = id.split('_');
  return { resourceId, day: Number(day) };
}

export function lockIdsOf(resourceId: string, span: Span): string[] {
  const ids: string[] = [];
  for (let day = utcDay(span.startMs); day <= utcDay(span.endMs - 1); day++) {
    ids.push(lockId(resourceId, day));
  }
  return ids;
}

type Buffers = Pick<Resource, 'bufferBeforeMinutes' | 'bufferAfterMinutes'>;

export function withBuffers(buffers: Buffers, span: Span): Span {
  return {
    startMs: span.startMs - (buffers.bufferBeforeMinutes ?? 0) * MINUTE_MS,
    endMs: span.endMs + (buffers.bufferAfterMinutes ?? 0) * MINUTE_MS,
  };
}

export function occupancyOf(resource: Buffers & { id: string }, span: Span): Occupancy {
  const occupied = withBuffers(resource, span);
  return {
    startMs: span.startMs,
    endMs: span.endMs,
    occupiedStartMs: occupied.startMs,
    occupiedEndMs: occupied.endMs,
    lockIds: lockIdsOf(resource.id, occupied),
  };
}

export function occupiedSpan(occupancy: Occupancy): Span {
  return { startMs: occupancy.occupiedStartMs, endMs: occupancy.occupiedEndMs };
}

/** `start_end` in milliseconds, buffers included; then `_deadline` for a hold or `_block`. */
export function usageKey(
  booking: Pick<StoredBooking, 'occupiedStartMs' | 'occupiedEndMs' | 'holdExpiresAt' | 'block'>,
): string {
  const span = `${booking.occupiedStartMs}_${booking.occupiedEndMs}`;
  if (booking.block) return `${span}_block`;
  return booking.holdExpiresAt === undefined ? span : `${span}_${booking.holdExpiresAt}`;
}

/** One key of a lock's `usage`. */
export interface Use extends Span {
  key: string;
  units: number;
  /** A hold's deadline, and otherwise Infinity. */
  expiresMs: number;
  block: boolean;
}

export function parseUse(key: string, units: number): Use {
  const [start, end, suffix] = key.split('_');
  const block = suffix === 'block';
  const expiresMs = suffix === undefined || block ? Infinity : Number(suffix);
  return { key, startMs: Number(start), endMs: Number(end), units, expiresMs, block };
}

/** Locks are never changed in place, so each is parsed once. */
const parsedUses = new WeakMap<StoredLock, Use[]>();

function usesOfLock(lock: StoredLock): Use[] {
  let uses = parsedUses.get(lock);
  if (!uses) {
    uses = Object.entries(lock.usage ?? {}).map(([key, units]) => parseUse(key, units));
    parsedUses.set(lock, uses);
  }
  return uses;
}

/** What the locks of one resource hold, with a span that crosses midnight counted once. */
export function usesOf(locks: (StoredLock | undefined)[]): Use[] {
  const lists = locks.filter((lock) => lock !== undefined).map(usesOfLock);
  if (lists.length <= 1) return lists[0] ?? [];
  return [...new Map(lists.flat().map((use) => [use.key, use])).values()];
}

/** A copy of the lock with `units` more under a key, or fewer if negative. `ticks` are not kept up. */
export function withUsage(lock: StoredLock, key: string, units: number): StoredLock {
  const uses = usesOfLock(lock).filter((use) => use.key !== key);
  const usage = { ...lock.usage };
  const total = (usage[key] ?? 0) + units;
  if (total > 0) {
    usage[key] = total;
    uses.push(parseUse(key, total));
  } else {
    delete usage[key];
  }
  const changed = { ...lock, usage };
  parsedUses.set(changed, uses);
  return changed;
}

/** The ticks of a UTC day that any of the spans touches, rounded outwards and in order. */
export function ticksOf(spans: Span[], day: number): string[] {
  const touched = new Uint8Array(TICKS_PER_DAY);
  for (const { startMs, endMs } of spans) {
    const first = Math.floor((startMs - day * DAY_MS) / TICK_MS);
    const end = Math.ceil((endMs - day * DAY_MS) / TICK_MS);
    touched.fill(1, Math.max(first, 0), Math.max(end, 0));
  }
  return [...touched.keys()].filter((tick) => touched[tick]).map(String);
}

/** The lock with its `ticks` worked out from its `usage`, as it must be stored. */
export function withTicks(lock: StoredLock): StoredLock {
  const ticks = ticksOf(usesOfLock(lock), parseLockId(lock.id).day);
  return { ...lock, usage: lock.usage ?? {}, ticks };
}

/** The `usage` that these bookings add up to. */
export function usageOfBookings(bookings: StoredBooking[]): Record<string, number> {
  const usage: Record<string, number> = {};
  for (const booking of bookings) {
    const key = usageKey(booking);
    usage[key] = (usage[key] ?? 0) + booking.units;
  }
  return usage;
}
