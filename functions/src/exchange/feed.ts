// Serving a calendar feed.
import { DAY_MS, LIMITS, fingerprint, presentBooking, statusOf } from '@slotlock/core';
import type { StoredBooking } from '@slotlock/core';
import { writeCalendar } from '@slotlock/core/exchange/calendar';
import type { Context } from '../context.ts';
import { readPage, whereEqual } from '../store/paging.ts';
import { findFeed, type FeedSubject } from './feed-addresses.ts';
import { readResourcesOf } from './resources.ts';

const COMING_BOOKINGS = 2000;
const PAST_BOOKINGS = 500;
const PAST_DAYS = 30;
const REFRESH_MINUTES = 60;

export interface FeedRequest {
  method: string;
  path: string;
  ifNoneMatch?: string;
}

export interface FeedResponse {
  status: number;
  headers?: Record<string, string>;
  body?: string;
}

async function readBookings({ db, now }: Context, subject: FeedSubject): Promise<StoredBooking[]> {
  const nowMs = now();
  const sinceMs = nowMs - PAST_DAYS * DAY_MS;
  const theirs = whereEqual(db.collection('bookings'), { ...subject });
  const keep = (booking: StoredBooking): boolean =>
    ['confirmed', 'pending'].includes(statusOf(booking, nowMs)) &&
    !(booking.block && subject.customerId);
  const page = { orderBy: ['startMs' as const, 'endMs' as const], keep };
  // Two queries, so that a busy past cannot crowd out what is still to come.
  const [begun, coming] = await Promise.all([
    readPage<StoredBooking>(
      theirs
        .where('startMs', '>', sinceMs - (LIMITS.bookingDays + 1) * DAY_MS)
        .where('startMs', '<', nowMs)
        .where('endMs', '>', sinceMs),
      { ...page, limit: PAST_BOOKINGS, direction: 'desc' },
    ),
    readPage<StoredBooking>(theirs.where('startMs', '>=', nowMs), {
      ...page,
      limit: COMING_BOOKINGS,
    }),
  ]);
  return [...begun.documents.reverse(), ...coming.documents];
}

export async function serveFeed(context: Context, request: FeedRequest): Promise<FeedResponse> {
  if (!['GET', 'HEAD'].includes(request.method)) {
    return { status: 405, headers: { Allow: 'GET, HEAD' } };
  }
  const subject = await findFeed(context.db, request.path);
  if (!subject) return { status: 404, body: 'There is no calendar at this address.\n' };

  const { resourceId } = subject;
  const bookings = await readBookings(context, subject);
  const resourceOf = await readResourcesOf(context.db, resourceId ? [{ resourceId }] : bookings);
  const nowMs = context.now();
  const events = bookings.map((booking) => ({
    booking: presentBooking(booking, nowMs),
    resourceName: resourceOf(booking.resourceId).name,
  }));
  const name = resourceId ? resourceOf(resourceId).name : 'My bookings';

  // Weak, because DTSTAMP differs between two answers that mean the same.
  const version = `"${fingerprint(name, events)}"`;
  const headers = { ETag: `W/${version}`, 'Cache-Control': 'private, no-cache' };
  if (request.ifNoneMatch?.includes(version)) return { status: 304, headers };
  return {
    status: 200,
    headers: { ...headers, 'Content-Type': 'text/calendar; charset=utf-8' },
    body: writeCalendar(events, nowMs, { name, refreshMinutes: REFRESH_MINUTES }),
  };
}
