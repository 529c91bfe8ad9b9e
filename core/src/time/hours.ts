import type { Resource, Window } from '../contract/shapes.ts';
import { DAY_MS, MINUTE_MS, join, overlaps, type Span } from './span.ts';
import { dateOfDay, fromWall, localDay, startOfLocalDay, weekdayIndex } from './zone.ts';

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

export type Schedule = Pick<Resource, 'timeZone' | 'hours' | 'overrides'>;

const ALL_DAY: Window[] = [{ from: '00:00', to: '24:00' }];

/** A window that has been open for longer than this counts as always open. */
const LOOK_BACK_DAYS = 7;

export function minutesOfClock(clock: string): number {
  return Number(clock.slice(0, 2)) * 60 + Number(clock.slice(3));
}

/** The windows that open on a local day, or undefined when nothing restricts that day. */
function windowsOfDay({ hours, overrides }: Schedule, day: number): Window[] | undefined {
  const weekday = WEEKDAYS[weekdayIndex(day)] ?? 'mon';
  return overrides?.[dateOfDay(day)] ?? (hours && (hours[weekday] ?? []));
}

/** The joined open windows that overlap a span, in order and not cut to it. */
export function openWindows(schedule: Schedule, span: Span): Span[] {
  if (!schedule.hours && !schedule.overrides) return [{ startMs: -Infinity, endMs: Infinity }];
  const { timeZone } = schedule;
  const windows: Span[] = [];
  const firstDay = localDay(timeZone, span.startMs) - LOOK_BACK_DAYS - 2;
  const lastDay = localDay(timeZone, span.endMs);
  for (let day = firstDay; day <= lastDay; day++) {
    for (const window of windowsOfDay(schedule, day) ?? ALL_DAY) {
      const from = minutesOfClock(window.from);
      const to = minutesOfClock(window.to);
      const startMs = fromWall(timeZone, day * DAY_MS + from * MINUTE_MS);
      const endMs = fromWall(timeZone, (to < from ? day + 1 : day) * DAY_MS + to * MINUTE_MS);
      if (startMs < endMs) windows.push({ startMs, endMs });
    }
  }
  return join(windows).filter((window) => overlaps(window, span));
}

/** Where steps are counted from on a local day: the window's opening, or midnight if it has none. */
function stepOriginMs(schedule: Schedule, window: Span, day: number): number {
  const alwaysOpen =
    window.startMs < startOfLocalDay(schedule.timeZone, day - LOOK_BACK_DAYS) ||
    !windowsOfDay(schedule, day);
  return alwaysOpen ? startOfLocalDay(schedule.timeZone, day) : window.startMs;
}

export function isOnStep(schedule: Schedule, window: Span, ms: number, stepMs: number): boolean {
  return (ms - stepOriginMs(schedule, window, localDay(schedule.timeZone, ms))) % stepMs === 0;
}

/** Every instant on the step that lies in both an open window and `within`, in order. */
export function* stepsIn(
  schedule: Schedule,
  window: Span,
  within: Span,
  stepMs: number,
): Generator<number> {
  const endMs = Math.min(window.endMs, within.endMs);
  let fromMs = Math.max(window.startMs, within.startMs);
  for (let day = localDay(schedule.timeZone, fromMs); fromMs < endMs; day++) {
    const untilMs = Math.min(endMs, startOfLocalDay(schedule.timeZone, day + 1));
    const originMs = stepOriginMs(schedule, window, day);
    const firstMs = originMs + Math.ceil((fromMs - originMs) / stepMs) * stepMs;
    for (let ms = firstMs; ms < untilMs; ms += stepMs) yield ms;
    fromMs = untilMs;
  }
}
