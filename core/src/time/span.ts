import type { IsoSpan } from '../refusal.ts';

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

/** Half-open: a span that ends at 10:00 leaves 10:00 free. */
export interface Span {
  startMs: number;
  endMs: number;
}

export function overlaps(a: Span, b: Span): boolean {
  return a.startMs < b.endMs && b.startMs < a.endMs;
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.startMs <= inner.startMs && inner.endMs <= outer.endMs;
}

/** Sorts spans, and makes one of any that overlap or touch. */
export function join(spans: Span[]): Span[] {
  const joined: Span[] = [];
  for (const { startMs, endMs } of [...spans].sort((a, b) => a.startMs - b.startMs)) {
    const last = joined.at(-1);
    if (last && startMs <= last.endMs) last.endMs = Math.max(last.endMs, endMs);
    else joined.push({ startMs, endMs });
  }
  return joined;
}

/** Days since 1970-01-01, in UTC. */
export function utcDay(ms: number): number {
  return Math.floor(ms / DAY_MS);
}

export function utcDaySpan(day: number): Span {
  return { startMs: day * DAY_MS, endMs: (day + 1) * DAY_MS };
}

const twoDigits = (count: number): string => (count < 10 ? `0${count}` : `${count}`);
let lastDate = { day: 0, prefix: '1970-01-01T' };

/** As `toISOString()`, which is slow enough to dominate a list of slots, so a day's date is reused. */
export function toIso(ms: number): string {
  if (ms % MINUTE_MS !== 0) return new Date(ms).toISOString();
  const day = utcDay(ms);
  if (day !== lastDate.day) lastDate = { day, prefix: new Date(ms).toISOString().slice(0, -13) };
  const minutes = (ms - day * DAY_MS) / MINUTE_MS;
  return `${lastDate.prefix}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}:00.000Z`;
}

export function toIsoSpan(span: Span): IsoSpan {
  return { start: toIso(span.startMs), end: toIso(span.endMs) };
}
