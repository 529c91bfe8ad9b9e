// Occupancy comes from locks and revenue from index sums, so booking pays nothing for this report.
import {
  DAY_MS,
  LIMITS,
  dateOfDay,
  lockIdsOf,
  refuse,
  refuseInput,
  startOfLocalDay,
  usesOf,
} from '@slotlock/core';
import type {
  BookingStatus,
  ParsedRequest,
  Resource,
  ResultOf,
  Span,
  StoredLock,
  Use,
} from '@slotlock/core';
import type { Actor } from '@slotlock/core/decide/access';
import { AggregateField, FieldPath, type Firestore, type Query } from 'firebase-admin/firestore';
import type { Context } from '../context.ts';
import { decode } from '../store/codec.ts';
import { addOccupancy, emptyGrid } from './occupancy.ts';

/** Resources × days, which bounds the locks that one call reads. */
const MAX_RESOURCE_DAYS = 20_000;
const CONCURRENT_READS = 25;

async function inBatches<T, R>(items: T[], read: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let first = 0; first < items.length; first += CONCURRENT_READS) {
    results.push(...(await Promise.all(items.slice(first, first + CONCURRENT_READS).map(read))));
  }
  return results;
}

function daysOf({ from, until }: ParsedRequest<'getOverview'>): number[] {
  const first = Date.parse(from) / DAY_MS;
  const length = Date.parse(until) / DAY_MS - first + 1;
  if (length < 1) refuseInput('until', 'must not be before from');
  if (length > LIMITS.availabilityDays) {
    const message = `An overview covers at most ${LIMITS.availabilityDays} days.`;
    refuse('limit_exceeded', message, { path: 'until' });
  }
  return Array.from({ length }, (_, index) => first + index);
}

async function readResources(db: Firestore, dayCount: number, id?: string): Promise<Resource[]> {
  const most = Math.floor(MAX_RESOURCE_DAYS / dayCount);
  const all = db.collection('resources');
  const { docs } = await (
    id ? all.where(FieldPath.documentId(), '==', id) : all.limit(most + 1)
  ).get();
  if (id && docs.length === 0) refuse('not_found', `There is no resource ${id}.`);
  if (docs.length > most) {
    const message = `${dayCount} days can cover ${most} resources. Pick one, or fewer days.`;
    refuse('limit_exceeded', message, { path: 'until' });
  }
  return docs.map((doc) => decode<Resource>(doc));
}

async function readUses(db: Firestore, resourceId: string, period: Span): Promise<Use[]> {
  const references = lockIdsOf(resourceId, period).map((id) => db.collection('locks').doc(id));
  const locks = await db.getAll(...references, { fieldMask: ['usage'] });
  return usesOf(locks.map((lock) => lock.data() as StoredLock | undefined));
}

function startingIn(db: Firestore, { startMs, endMs }: Span, resourceId?: string): Query {
  const all = db
    .collection('bookings')
    .where('startMs', '>=', startMs)
    .where('startMs', '<', endMs);
  return resourceId ? all.where('resourceId', '==', resourceId) : all;
}

async function revenueOf(bookings: Query): Promise<number> {
  return (await bookings.aggregate({ paid: AggregateField.sum('paid') }).get()).data().paid;
}

/** Ordered as listBookings is, so that it needs no index of its own. */
async function countOf(bookings: Query, status: BookingStatus): Promise<number> {
  const ordered = bookings.where('status', '==', status).orderBy('startMs').orderBy('endMs');
  return (await ordered.count().get()).data().count;
}

export async function getOverview(
  { db }: Context,
  _actor: Actor,
  request: ParsedRequest<'getOverview'>,
): Promise<ResultOf<'getOverview'>> {
  const { timeZone, resourceId } = request;
  const dayNumbers = daysOf(request);
  const spanOf = (first: number, dayCount: number): Span => ({
    startMs: startOfLocalDay(timeZone, first),
    endMs: startOfLocalDay(timeZone, first + dayCount),
  });
  const period = spanOf(dayNumbers[0] ?? 0, dayNumbers.length);
  const listed = await readResources(db, dayNumbers.length, resourceId);

  const hours = emptyGrid();
  let blocks = 0;
  const measure = async (resource: Resource) => {
    const [uses, revenue] = await Promise.all([
      readUses(db, resource.id, period),
      revenueOf(startingIn(db, period, resource.id)),
    ]);
    blocks += uses.filter(
      (use) => use.block && use.startMs >= period.startMs && use.startMs < period.endMs,
    ).length;
    // An archived resource is no longer on offer, so it counts only in periods when it was used.
    if (resource.archived && revenue === 0 && uses.length === 0) return [];
    return [{ resourceId: resource.id, revenue, ...addOccupancy(hours, resource, uses, period) }];
  };
  const count = (status: BookingStatus) => countOf(startingIn(db, period, resourceId), status);

  const [measured, days, confirmed, cancelled, noShow] = await Promise.all([
    inBatches(listed, measure),
    inBatches(dayNumbers, async (day) => ({
      date: dateOfDay(day),
      revenue: await revenueOf(startingIn(db, spanOf(day, 1), resourceId)),
    })),
    count('confirmed'),
    count('cancelled'),
    count('no_show'),
  ]);
  const resources = measured.flat();
  const total = (field: 'revenue' | 'openMinutes' | 'takenMinutes'): number =>
    resources.reduce((sum, resource) => sum + resource[field], 0);
  return {
    revenue: total('revenue'),
    openMinutes: total('openMinutes'),
    takenMinutes: total('takenMinutes'),
    bookings: { confirmed: Math.max(confirmed - blocks, 0), cancelled, noShow },
    days,
    resources,
    hours,
  };
}
