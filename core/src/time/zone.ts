// A "wall" time is a local clock reading, counted in milliseconds as if it were UTC. A local day
// is a wall date, counted in days since 1970-01-01. Only luxon's offsets are used, because its
// DateTime settles a repeated wall time by today's offset, which makes results depend on the clock.
import { IANAZone } from 'luxon';
import { DAY_MS, MINUTE_MS, utcDay } from './span.ts';

const MAX_CACHED_DAYS = 4096;
const midnightOffsets = new Map<string, Map<number, number>>();

export function isTimeZone(name: string): boolean {
  // Newer runtimes also accept bare offsets, which older ones could not read back.
  return /^[A-Za-z]/.test(name) && IANAZone.isValidZone(name);
}

function lookUpOffsetMs(zone: string, ms: number): number {
  return Math.round(IANAZone.create(zone).offset(ms) * MINUTE_MS);
}

function offsetAtUtcMidnight(zone: string, day: number): number {
  let offsets = midnightOffsets.get(zone);
  if (!offsets || offsets.size > MAX_CACHED_DAYS) midnightOffsets.set(zone, (offsets = new Map()));
  let offset = offsets.get(day);
  if (offset === undefined) offsets.set(day, (offset = lookUpOffsetMs(zone, day * DAY_MS)));
  return offset;
}

/** Look-ups through Intl are slow, so they are only repeated on days when the clocks change. */
function offsetMs(zone: string, ms: number): number {
  const day = utcDay(ms);
  const offset = offsetAtUtcMidnight(zone, day);
  return offset === offsetAtUtcMidnight(zone, day + 1) ? offset : lookUpOffsetMs(zone, ms);
}

export function toWall(zone: string, ms: number): number {
  return ms + offsetMs(zone, ms);
}

/** The instants at which clocks show this time, earliest first: none in a gap, two in a repeat. */
export function instantsOfWall(zone: string, wallMs: number): number[] {
  const offsets = new Set([offsetMs(zone, wallMs - DAY_MS), offsetMs(zone, wallMs + DAY_MS)]);
  return [...offsets].map((offset) => wallMs - offset).filter((ms) => toWall(zone, ms) === wallMs);
}

/** As RFC 5545 has it: a skipped time moves forward by the gap, and a repeated one is the first. */
export function fromWall(zone: string, wallMs: number): number {
  return instantsOfWall(zone, wallMs)[0] ?? wallMs - offsetMs(zone, wallMs - DAY_MS);
}

export function localDay(zone: string, ms: number): number {
  return utcDay(toWall(zone, ms));
}

export function startOfLocalDay(zone: string, day: number): number {
  return fromWall(zone, day * DAY_MS);
}

/** 0 for Monday to 6 for Sunday. */
export function weekdayIndex(day: number): number {
  return (((day + 3) % 7) + 7) % 7;
}

/** `2031-12-24` */
export function dateOfDay(day: number): string {
  return new Date(day * DAY_MS).toISOString().slice(0, 10);
}
