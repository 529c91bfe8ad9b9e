// Availability comes from a resource and its locks alone, so a device can work it out as well.
import type { Resource, Slot } from './contract/shapes.ts';
import { LIMITS } from './limits.ts';
import { loadOf, peakOf, type Level } from './load.ts';
import { lockIdsOf, usageKey, usesOf, withBuffers } from './locks.ts';
import { priceOf } from './money.ts';
import { refuse } from './refusal.ts';
import type { StoredBooking, StoredLock } from './stored.ts';
import { allowsLength, bookableStarts } from './terms.ts';
import { openWindows, stepsIn } from './time/hours.ts';
import { MINUTE_MS, contains, toIso, type Span } from './time/span.ts';

export interface SlotSearch {
  /** Slots lie wholly inside this. */
  within: Span;
  lengthMs: number;
  units: number;
  /** A booking whose own time counts as free, for moving it. */
  ignore?: StoredBooking;
}

type Locks = (StoredLock | undefined)[];

/** The locks that a search of this resource needs. */
export function lockIdsForSearch(resource: Resource, within: Span): string[] {
  return lockIdsOf(resource.id, withBuffers(resource, within));
}

function liveLoad(resource: Resource, locks: Locks, search: SlotSearch, nowMs: number): Level[] {
  const { ignore } = search;
  const ignored = ignore?.resourceId === resource.id && ignore.lockIds.length ? ignore : undefined;
  const ignoredKey = ignored && usageKey(ignored);
  const uses = usesOf(locks)
    .filter((use) => use.expiresMs > nowMs)
    .map((use) =>
      ignored && use.key === ignoredKey ? { ...use, units: use.units - ignored.units } : use,
    );
  return loadOf(uses, resource.capacity);
}

interface FreeStart {
  startMs: number;
  unitsLeft: number;
}

/** Starts that could be booked: those on the step, and those of `extraStarts` that fit. */
function freeStarts(
  resource: Resource,
  load: Level[],
  { within, lengthMs, units }: SlotSearch,
  nowMs: number,
  extraStarts: number[] = [],
): FreeStart[] {
  if (resource.archived || !allowsLength(resource, lengthMs)) return [];
  const bookable = bookableStarts(resource, nowMs);
  const stepMs = resource.stepMinutes ? resource.stepMinutes * MINUTE_MS : lengthMs;
  const free: FreeStart[] = [];
  const consider = (startMs: number): void => {
    const occupied = withBuffers(resource, { startMs, endMs: startMs + lengthMs });
    const unitsLeft = resource.capacity - (peakOf(load, occupied)?.units ?? 0);
    if (unitsLeft >= units) free.push({ startMs, unitsLeft });
  };
  for (const window of openWindows(resource, within)) {
    const starts = {
      startMs: Math.max(window.startMs, within.startMs, bookable.startMs),
      endMs: Math.min(Math.min(window.endMs, within.endMs) - lengthMs + 1, bookable.endMs),
    };
    for (const startMs of stepsIn(resource, window, starts, stepMs)) consider(startMs);
    extraStarts.filter((ms) => contains(starts, { startMs: ms, endMs: ms + 1 })).forEach(consider);
  }
  return free;
}

/** The slots of one resource, or of every member of a pool, in time order. */
export function listSlots(
  sources: { resource: Resource; locks: Locks; search: SlotSearch }[],
  nowMs: number,
): Slot[] {
  const slots: Slot[] = [];
  for (const { resource, locks, search } of sources) {
    const starts = freeStarts(resource, liveLoad(resource, locks, search, nowMs), search, nowMs);
    if (slots.length + starts.length > LIMITS.availabilitySlots) {
      const message = `That is more than ${LIMITS.availabilitySlots} slots. Ask for fewer days.`;
      refuse('limit_exceeded', message, { path: 'to' });
    }
    const price = starts.length ? priceOf(resource, search.lengthMs, search.units) : 0;
    for (const { startMs, unitsLeft } of starts) {
      const [start, end] = [toIso(startMs), toIso(startMs + search.lengthMs)];
      slots.push({ resourceId: resource.id, start, end, unitsLeft, price });
    }
  }
  if (sources.length === 1) return slots;
  return slots.sort((a, b) => (a.start < b.start ? -1 : a.start > b.start ? 1 : 0));
}

/** Every start worth suggesting after a conflict. Without a step, that includes a tight fit. */
export function suggestedStarts(
  resource: Resource,
  locks: Locks,
  search: SlotSearch,
  nowMs: number,
): number[] {
  const load = liveLoad(resource, locks, search, nowMs);
  const padding = withBuffers(resource, { startMs: 0, endMs: search.lengthMs });
  const tightFits = resource.stepMinutes
    ? []
    : load.flatMap((level) => [level.endMs - padding.startMs, level.startMs - padding.endMs]);
  return freeStarts(resource, load, search, nowMs, tightFits).map((free) => free.startMs);
}
