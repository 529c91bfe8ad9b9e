// Finding and listing bookings. Nothing here takes a lock.
import { DAY_MS, LIMITS, presentBooking, refuse, refuseInput, resolveTime } from '@slotlock/core';
import { parseTime, statusOf, toIso, withoutUndefined } from '@slotlock/core';
import type { ParsedRequest, StoredBooking, StoredEvent } from '@slotlock/core';
import { bookingNotFound, listedCustomer, maySee } from '@slotlock/core/decide/access';
import { requireResource, type Actor } from '@slotlock/core/decide/access';
import { FieldPath, type Firestore, type Query } from 'firebase-admin/firestore';
import type { Context, Handler } from '../context.ts';
import { decode, decodeIfExists } from '../store/codec.ts';
import { readPage, whereEqual } from '../store/paging.ts';

/** A day more than the limit, for a clock change. */
const LONGEST_BOOKING_MS = (LIMITS.bookingDays + 1) * DAY_MS;
const MAX_CODE_MATCHES = 10;

async function findById(db: Firestore, actor: Actor, id: string): Promise<StoredBooking> {
  const booking = decodeIfExists<StoredBooking>(await db.doc(`bookings/${id}`).get());
  return booking && maySee(actor, booking) ? booking : bookingNotFound();
}

async function findByCode(db: Firestore, actor: Actor, code: string): Promise<StoredBooking> {
  const prefix = code.toLowerCase();
  if (!/^[0-9a-f]+$/.test(prefix)) bookingNotFound();
  const { docs } = await db
    .collection('bookings')
    .where(FieldPath.documentId(), '>=', prefix)
    .where(FieldPath.documentId(), '<', `${prefix}g`)
    .limit(MAX_CODE_MATCHES)
    .get();
  const [booking, another] = docs
    .map((stored) => decode<StoredBooking>(stored))
    .filter((match) => maySee(actor, match));
  if (another) refuse('ambiguous_code', 'That code matches more than one booking. Use the id.');
  return booking ?? bookingNotFound();
}

export const getBooking: Handler<'getBooking'> = async ({ db, now }, actor, request) => {
  const { bookingId, code = '' } = request;
  const booking = await (bookingId ? findById(db, actor, bookingId) : findByCode(db, actor, code));
  return { booking: presentBooking(booking, now()) };
};

export const getBookingHistory: Handler<'getBookingHistory'> = async ({ db }, actor, request) => {
  const { id } = await findById(db, actor, request.bookingId);
  const { docs } = await db.collection('events').where('bookingId', '==', id).get();
  const history = docs
    .map((stored) => decode<StoredEvent>(stored))
    // Revisions give the true order, whatever the instances' clocks said.
    .sort((a, b) => (a.revision ?? 1) - (b.revision ?? 1) || a.createdAt - b.createdAt)
    .map(({ type, createdAt, actorId, changes = {} }) => ({
      type,
      at: toIso(createdAt),
      actorId,
      changes,
    }));
  return { history };
};

type ListRequest = ParsedRequest<'listBookings'>;

/** The request's `from` and `to` as instants. Wall times need the resource for its zone. */
async function rangeOf(
  { engine }: Context,
  { resourceId, from, to }: ListRequest,
): Promise<{ fromMs?: number; toMs?: number }> {
  const needsZone = [from, to].some((time) => time && parseTime(time)?.kind !== 'instant');
  const timeZone =
    resourceId && needsZone
      ? await engine.read((draft) => requireResource(draft, resourceId).timeZone)
      : undefined;
  const fromMs = from === undefined ? undefined : resolveTime(from, timeZone, 'from');
  const toMs = to === undefined ? undefined : resolveTime(to, timeZone, 'to');
  if ((toMs ?? Infinity) <= (fromMs ?? -Infinity)) refuseInput('to', 'must be after from');
  return { fromMs, toMs };
}

/** Bounds `startMs` on both sides wherever it can, since that is what the index is ordered by. */
function whereInTime(
  query: Query,
  { fromMs = -Infinity, toMs = Infinity }: { fromMs?: number; toMs?: number },
  when: ListRequest['when'],
  nowMs: number,
): Query {
  const endsAfter = when === 'live' ? Math.max(fromMs, nowMs) : fromMs;
  const startsAfter = Math.max(
    endsAfter - LONGEST_BOOKING_MS,
    when === 'upcoming' ? nowMs : -Infinity,
  );
  const hasStarted = when === 'live' || when === 'finished';
  const bounds = [
    ['startMs', '>', startsAfter],
    ['startMs', '<', hasStarted ? Math.min(toMs, nowMs + 1) : toMs],
    ['endMs', '>', endsAfter],
    ['endMs', '<=', when === 'finished' ? nowMs : Infinity],
  ] as const;
  return bounds
    .filter(([, , ms]) => Number.isFinite(ms))
    .reduce((bounded, [field, operator, ms]) => bounded.where(field, operator, ms), query);
}

export const listBookings: Handler<'listBookings'> = async (context, actor, request) => {
  const { resourceId, status, when, limit } = request;
  const nowMs = context.now();
  const customerId = listedCustomer(actor, request.customerId);
  let query = whereEqual(context.db.collection('bookings'), { resourceId, customerId });
  // A lapsed hold is expired already, though it is stored as held until it is swept.
  if (status === 'expired') query = query.where('status', 'in', ['expired', 'held']);
  else query = whereEqual(query, { status });

  const { documents, cursor } = await readPage<StoredBooking>(
    whereInTime(query, await rangeOf(context, request), when, nowMs),
    {
      limit,
      cursor: request.cursor,
      orderBy: ['startMs', 'endMs'],
      direction: when === 'finished' ? 'desc' : 'asc',
      keep: (booking) => !status || statusOf(booking, nowMs) === status,
    },
  );
  const bookings = documents.map((booking) => presentBooking(booking, nowMs));
  return withoutUndefined({ bookings, cursor });
};
