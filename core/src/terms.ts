// A resource's terms are the checks that staff may pass over with `override`.
import type { Resource } from './contract/shapes.ts';
import { refuse } from './refusal.ts';
import { isOnStep, openWindows } from './time/hours.ts';
import { MINUTE_MS, contains, type Span } from './time/span.ts';
import { dateOfDay, localDay, startOfLocalDay } from './time/zone.ts';

/** When a booking may start, given the notice and the horizon. The horizon's last day is whole. */
export function bookableStarts(resource: Resource, nowMs: number): Span {
  const { timeZone, noticeMinutes = 0, horizonDays } = resource;
  return {
    startMs: nowMs + noticeMinutes * MINUTE_MS,
    endMs:
      horizonDays === undefined
        ? Infinity
        : startOfLocalDay(timeZone, localDay(timeZone, nowMs) + horizonDays + 1),
  };
}

export function allowsLength(resource: Resource, lengthMs: number): boolean {
  const { minMinutes = 0, maxMinutes = Infinity } = resource;
  return lengthMs >= minMinutes * MINUTE_MS && lengthMs <= maxMinutes * MINUTE_MS;
}

/** Refuses a span that breaks the resource's lead time, length, hours or step. */
export function checkTerms(resource: Resource, span: Span, nowMs: number): void {
  const { name, timeZone, stepMinutes } = resource;
  const { noticeMinutes = 0, horizonDays = 0, minMinutes = 0, maxMinutes = Infinity } = resource;

  const starts = bookableStarts(resource, nowMs);
  if (span.startMs < nowMs) refuse('in_the_past', 'That start has passed. Pick a later time.');
  if (span.startMs < starts.startMs) {
    refuse('too_soon', `${name} needs ${noticeMinutes} minutes' notice.`, { noticeMinutes });
  }
  if (span.startMs >= starts.endMs) {
    const lastDate = dateOfDay(localDay(timeZone, starts.endMs - 1));
    refuse('beyond_horizon', `${name} can be booked up to ${lastDate}.`, { horizonDays });
  }

  const lengthMs = span.endMs - span.startMs;
  if (lengthMs < minMinutes * MINUTE_MS) {
    refuse('too_short', `Book ${name} for at least ${minMinutes} minutes.`, { minMinutes });
  }
  if (lengthMs > maxMinutes * MINUTE_MS) {
    refuse('too_long', `Book ${name} for at most ${maxMinutes} minutes.`, { maxMinutes });
  }

  const window = openWindows(resource, span).find((open) => contains(open, span));
  if (!window) refuse('outside_hours', `${name} is closed for some or all of that time.`);
  if (stepMinutes && !isOnStep(resource, window, span.startMs, stepMinutes * MINUTE_MS)) {
    refuse('off_step', `Bookings of ${name} start every ${stepMinutes} minutes from opening.`, {
      stepMinutes,
    });
  }
}
