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

export function toIso(ms: number): string {
  return new Date(ms).toISOString();
}

export function toIsoSpan(span: Span): IsoSpan {
  return { start: toIso(span.startMs), end: toIso(span.endMs) };
}
