// The bookings that overlap a period: one's own, or everyone's on some resources.
import type { Booking } from '@slotlock/core/contract/shapes';
import { refuseInput } from '@slotlock/core/refusal';
import { resolveTime } from '@slotlock/core/time/parse';
import { plain } from '../calls/input.ts';
import type { CalendarRequest, Period } from '../client.ts';
import type { Filter } from '../query/filters.ts';
import type { QueryPlan } from '../query/query.ts';
import type { Source } from '../reads/live.ts';
import { fetchRows, watchRows } from './rows.ts';
import type { Session } from './session.ts';
import { inChunks, mapped, together } from './sources.ts';

/** In order of `end`, so that Firestore's scan begins at `from` and not at the first booking ever. */
function planFor({ from, to }: Period, ...filters: Filter[]): QueryPlan {
  const instant = (time: unknown, path: string): Date =>
    new Date(resolveTime(String(plain(time, path)), undefined, path));
  filters.push({ field: 'end', operator: '>', value: instant(from, 'from') });
  if (to !== undefined) filters.push({ field: 'start', operator: '<', value: instant(to, 'to') });
  const order = ['end', 'start'].map((field) => ({ field, direction: 'asc' as const }));
  return { table: 'bookings', filters, order };
}

function byStart(bookings: Booking[]): Booking[] {
  return bookings.sort((a, b) => (a.start + a.id < b.start + b.id ? -1 : 1));
}

export function watchOwnBookings(session: Session, period: Period): Source<Booking[]> {
  return mapped(watchRows<Booking>(session, planFor(period)), byStart);
}

function calendarPlans({ resourceIds, ...period }: CalendarRequest): QueryPlan[] {
  if (!Array.isArray(resourceIds)) refuseInput('resourceIds', 'must be a list');
  return inChunks([...new Set(resourceIds)]).map((value) => ({
    ...planFor(period, { field: 'resourceId', operator: 'in', value }),
    owner: 'everyone',
  }));
}

export async function fetchCalendar(
  session: Session,
  request: CalendarRequest,
): Promise<Booking[]> {
  const lists = calendarPlans(request).map((plan) => fetchRows<Booking>(session, plan));
  return byStart((await Promise.all(lists)).flat());
}

export function watchCalendar(session: Session, request: CalendarRequest): Source<Booking[]> {
  const lists = calendarPlans(request).map((plan) => watchRows<Booking>(session, plan));
  return mapped(together(lists), (bookings) => byStart(bookings.flat()));
}
