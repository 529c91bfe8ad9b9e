import { Duration, Failure, Instant } from '../values.ts';
import { overload, type Library, type Overload } from './signature.ts';

const MILLISECOND = 1_000_000n;
const SECOND = 1000n * MILLISECOND;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;
const DAY = 24n * HOUR;

const NANOS_BY_UNIT = new Map(
  Object.entries({ w: 7n * DAY, d: DAY, h: HOUR, m: MINUTE, s: SECOND, ms: MILLISECOND, ns: 1n }),
);

const YEAR_1 = -62_135_596_800n * SECOND;
const YEAR_10000 = 253_402_300_800n * SECOND;
const LONGEST_DURATION = 315_576_000_001n * SECOND - 1n;

export const checkedInstant = (nanos: bigint): Instant | Failure =>
  nanos >= YEAR_1 && nanos < YEAR_10000
    ? new Instant(nanos)
    : new Failure('the timestamp is outside the years 1 to 9999');

const magnitude = (nanos: bigint): bigint => (nanos < 0n ? -nanos : nanos);

export const checkedDuration = (nanos: bigint): Duration | Failure =>
  magnitude(nanos) <= LONGEST_DURATION
    ? new Duration(nanos)
    : new Failure('the duration is longer than 10,000 years');

/** Never negative, so that instants before 1970 round down too. */
const nanosInto = (unit: bigint, { nanos }: Instant): bigint => ((nanos % unit) + unit) % unit;

const millisOf = (instant: Instant): bigint =>
  (instant.nanos - nanosInto(MILLISECOND, instant)) / MILLISECOND;

/** `Date.UTC` would read the years 0 to 99 as 1900 to 1999. */
const utcMillis = (year: number, month: number, day: number): number =>
  new Date(0).setUTCFullYear(year, month - 1, day);

function fromDate(year: bigint, month: bigint, day: bigint): Instant | Failure {
  const date = new Date(utcMillis(Number(year), Number(month), Number(day)));
  if (date.getUTCMonth() + 1 !== Number(month) || date.getUTCDate() !== Number(day)) {
    return new Failure(`${year}-${month}-${day} is not a date`);
  }
  return checkedInstant(BigInt(date.getTime()) * MILLISECOND);
}

const calendarPart = (read: (date: Date) => number): Overload =>
  overload(['timestamp'], (instant) => BigInt(read(new Date(Number(millisOf(instant))))));

export const timeFunctions: Library = {
  'timestamp.date': overload(['int', 'int', 'int'], fromDate),
  'timestamp.value': overload(['int'], (millis) => checkedInstant(millis * MILLISECOND)),
  'duration.abs': overload(['duration'], ({ nanos }) => new Duration(magnitude(nanos))),
  'duration.time': overload(['int', 'int', 'int', 'int'], (hours, minutes, seconds, nanos) =>
    checkedDuration(hours * HOUR + minutes * MINUTE + seconds * SECOND + nanos),
  ),
  'duration.value': overload(['int', 'string'], (count, unit) => {
    const nanos = NANOS_BY_UNIT.get(unit);
    return nanos ? checkedDuration(count * nanos) : new Failure(`'${unit}' is not a unit of time`);
  }),
};

export const timeMethods: Library = {
  'timestamp.toMillis': overload(['timestamp'], millisOf),
  'timestamp.date': overload(['timestamp'], (at) => new Instant(at.nanos - nanosInto(DAY, at))),
  'timestamp.time': overload(['timestamp'], (at) => new Duration(nanosInto(DAY, at))),
  'timestamp.nanos': overload(['timestamp'], (at) => nanosInto(SECOND, at)),
  'timestamp.year': calendarPart((date) => date.getUTCFullYear()),
  'timestamp.month': calendarPart((date) => date.getUTCMonth() + 1),
  'timestamp.day': calendarPart((date) => date.getUTCDate()),
  'timestamp.hours': calendarPart((date) => date.getUTCHours()),
  'timestamp.minutes': calendarPart((date) => date.getUTCMinutes()),
  'timestamp.seconds': calendarPart((date) => date.getUTCSeconds()),
  'timestamp.dayOfWeek': calendarPart((date) => date.getUTCDay() || 7),
  'timestamp.dayOfYear': calendarPart(
    (date) =>
      Math.floor((date.getTime() - utcMillis(date.getUTCFullYear(), 1, 1)) / 86_400_000) + 1,
  ),
  'duration.seconds': overload(['duration'], ({ nanos }) => nanos / SECOND),
  'duration.nanos': overload(['duration'], ({ nanos }) => nanos % SECOND),
};
