// A row's start and end, from whichever of its date, time and duration columns it has.
import { DAY_MS, HOUR_MS, fromWall, resolveTime, toIso, type Span } from '@slotlock/core';
import type { ImportField } from '@slotlock/core/contract/exchange';
import { quote, rejectRow } from '../problem.ts';
import { readDurationMs, readMoment, type DateOrder, type Moment } from './dates.ts';

export interface SpanSource {
  cell(field: ImportField): string | undefined;
  header(field: ImportField): string | undefined;
  dateOrder: DateOrder | undefined;
  /** Asked only for a time that has no offset. */
  zone(side: 'start' | 'end'): string;
  note(message: string): void;
}

/** Past this, an end before its start is more likely a slip than the next morning. */
const LONGEST_OVERNIGHT_MS = 12 * HOUR_MS;

function dayOf(moment: Moment | undefined, order: DateOrder | undefined): number | undefined {
  return moment?.day ?? (order && moment?.dayByOrder?.[order]);
}

function readCell(text: string | undefined, dateOrder: DateOrder | undefined): Moment {
  if (text === undefined) return {};
  const moment = readMoment(text);
  const day = dayOf(moment, dateOrder);
  if (!moment || (moment.dayByOrder && day === undefined)) {
    rejectRow(`${quote(text)} is not a date or a time. Write it like 2031-05-13 14:30.`);
  }
  return { ...moment, day };
}

function readSide(source: SpanSource, side: 'start' | 'end', text: string | undefined): Moment {
  const time = readCell(text, source.dateOrder);
  const dateCell = source.cell(`${side}Date`);
  if (time.day !== undefined) {
    // The date column may be about something else, such as when the booking was made.
    if (dateCell && (dayOf(readMoment(dateCell), source.dateOrder) ?? time.day) !== time.day) {
      source.note(`The date in the ${side} itself was used, and not the other one beside it.`);
    }
    return time;
  }
  const date = readCell(dateCell, source.dateOrder);
  if (time.clockMs === undefined) return date;
  if (date.clockMs && date.clockMs !== time.clockMs)
    rejectRow(`It has two different ${side} times.`);
  return { ...time, day: date.day };
}

function instantOf(source: SpanSource, side: 'start' | 'end', moment: Moment): number {
  const { day, clockMs, offsetMs } = moment;
  if (day === undefined) rejectRow(`It has no ${side} date.`);
  if (clockMs === undefined) return fromWall(source.zone(side), day * DAY_MS);
  const wallMs = day * DAY_MS + clockMs;
  if (offsetMs !== undefined) return wallMs - offsetMs;
  const wall = toIso(wallMs).replace(/(:00)?\.000Z|Z/, '');
  return resolveTime(wall, source.zone(side), side);
}

/** With no end column, one cell may hold both times: "10:00-11:30". */
function timeCells(source: SpanSource): (string | undefined)[] {
  const start = source.cell('start');
  const hasEnd = (['end', 'endDate', 'duration'] as const).some((field) => source.header(field));
  if (hasEnd || !start) return [start, source.cell('end')];
  const [, from, to] = /^(.{1,60}?) ?(?:[-–—]|to) ?([\d:. ]{1,8}(?:[ap]m?)?)$/i.exec(start) ?? [];
  if (!from || !to || readMoment(from)?.clockMs === undefined) return [start];
  if (/[ap]/i.test(to) && !/[ap]m?$/i.test(from))
    rejectRow(`${quote(start)} needs am or pm twice.`);
  return [from, to];
}

function endByDuration(source: SpanSource, start: Moment, startMs: number): number {
  const text = source.cell('duration') ?? rejectRow('It has no end.');
  if (start.clockMs === undefined) rejectRow('It has a duration but no start time.');
  const durationMs = readDurationMs(text, source.header('duration') ?? '');
  if (durationMs === undefined || durationMs > 1000 * DAY_MS) {
    rejectRow(`${quote(text)} is not a duration. Write it like 1:30 or 90 min.`);
  }
  return startMs + durationMs;
}

/** The day of an end that gives only a time. */
function dayOfEnd(source: SpanSource, start: Moment, endClockMs: number): number | undefined {
  const { day, clockMs } = start;
  if (day === undefined || clockMs === undefined)
    rejectRow('It has an end time but no start time.');
  const isOvernight = endClockMs + DAY_MS - clockMs <= LONGEST_OVERNIGHT_MS;
  if (isOvernight && endClockMs > 0) {
    source.note('An end time before its start time was taken to be on the next day.');
  }
  return isOvernight || (endClockMs === 0 && clockMs > 0) ? day + 1 : day;
}

export function readSpan(source: SpanSource): Span {
  const [startCell, endCell] = timeCells(source);
  const start = readSide(source, 'start', startCell);
  const startMs = instantOf(source, 'start', start);
  const end = readSide(source, 'end', endCell);
  if (end.day === undefined && end.clockMs === undefined) {
    return { startMs, endMs: endByDuration(source, start, startMs) };
  }
  const lacksTime = (side: 'start' | 'end', cell: string | undefined, moment: Moment): boolean =>
    source.header(side) !== undefined && cell === undefined && moment.clockMs === undefined;
  if (lacksTime('start', startCell, start) !== lacksTime('end', endCell, end)) {
    rejectRow('It has only one of its two times.');
  }
  if (end.clockMs === undefined) {
    source.note('An end with no time was taken as the midnight that begins that date.');
  } else if (end.day === undefined) {
    end.day = dayOfEnd(source, start, end.clockMs);
    end.offsetMs ??= start.offsetMs;
  }
  return { startMs, endMs: instantOf(source, 'end', end) };
}
