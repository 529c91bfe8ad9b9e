import { isSlotlockError, type Booking, type Resource } from '@slotlock/client';
import { openingWindows, previewPrice } from '@slotlock/client/helpers';
import { MINUTE_MS, addDays, inZone, msOf, wallOf } from '../lib/time.ts';

/**
 * Where and when, as a form holds it. A time that was typed is a wall time, which the server reads
 * in the resource's zone. One that came from the server keeps its offset, so it stays exact.
 */
export interface Placement {
  resourceId: string;
  start: string;
  end: string;
}

export const exactly = (instant: string | number, zone: string): string =>
  inZone(instant, zone).toISO() ?? '';

export function placementOf({ resourceId, start, end }: Booking, zone: string): Placement {
  return { resourceId, start: exactly(start, zone), end: exactly(end, zone) };
}

export function placementAt(
  { id, timeZone }: Resource,
  startMs: number,
  minutes: number,
): Placement {
  return {
    resourceId: id,
    start: exactly(startMs, timeZone),
    end: exactly(startMs + minutes * MINUTE_MS, timeZone),
  };
}

/** Not positive, or NaN, while the form is half filled in. */
export function minutesOf({ start, end }: Placement, zone: string): number {
  return (msOf(end, zone) - msOf(start, zone)) / MINUTE_MS;
}

/** An hour, or the nearest length that the resource allows. */
export function usualMinutes({ minMinutes = 0, maxMinutes = Infinity }: Resource): number {
  return Math.min(Math.max(60, minMinutes), maxMinutes);
}

export function priceOf(
  resource: Resource,
  placement: Placement,
  units: number,
): number | undefined {
  try {
    return previewPrice(resource, { start: placement.start, end: placement.end, units });
  } catch (error) {
    if (isSlotlockError(error)) return undefined;
    throw error;
  }
}

/** The wall time on the resource's step next to this one. Where it is closed, nothing changes. */
export function onStep(resource: Resource, wall: string, round: (steps: number) => number): string {
  const { stepMinutes, timeZone } = resource;
  const date = wall.slice(0, 10);
  const ms = msOf(wall, timeZone);
  // With no weekly hours, steps are counted from each midnight.
  const from = resource.hours ? addDays(date, -1) : date;
  const window = openingWindows(resource, { from, to: addDays(date, 1) }).find(
    ({ start, end }) => Date.parse(start) <= ms && ms < Date.parse(end),
  );
  if (!stepMinutes || !window) return wall;
  const [opensMs, stepMs] = [Date.parse(window.start), stepMinutes * MINUTE_MS];
  return wallOf(opensMs + round((ms - opensMs) / stepMs) * stepMs, timeZone);
}
