// Direct bookings as a client that ignores the SDK would write them, with arithmetic of their own.
import { createHash } from 'node:crypto';
import { arrayUnion, doc, increment, serverTimestamp, writeBatch } from 'firebase/firestore';
import { at } from './venue.ts';

const TICK_MS = 300_000;
const DAY_MS = 86_400_000;

export const idOf = (text) => createHash('sha256').update(text).digest('hex').slice(0, 32);

export const range = (first, end) => Array.from({ length: end - first }, (_, i) => first + i);

export const takeTicks = (first, end) => arrayUnion(...range(first, end).map(String));

export const set = (path, fields) => ({ method: 'set', path, fields });
export const update = (path, fields) => ({ method: 'update', path, fields });
export const remove = (path) => ({ method: 'delete', path });

export const ONE_HOUR = { startMs: at(2, '10:00'), endMs: at(2, '11:00') };
export const OVERNIGHT = { startMs: at(2, '23:00'), endMs: at(3, '01:00') };

/**
 * The writes that book a stored resource, by name. A fact that is given replaces the honest one,
 * and every document then agrees with it, so that only the check of that fact can deny the batch.
 */
export function handMade(resource, facts = {}) {
  const { bufferBeforeMinutes = 0, bufferAfterMinutes = 0 } = resource;
  const {
    uid = 'ada',
    key = 'first',
    id = idOf(`${uid}/${key}`),
    customerId = uid,
    payerId = customerId,
    startMs = ONE_HOUR.startMs,
    endMs = ONE_HOUR.endMs,
    occupiedStartMs = startMs - bufferBeforeMinutes * 60_000,
    occupiedEndMs = endMs + bufferAfterMinutes * 60_000,
    days = range(Math.floor(occupiedStartMs / DAY_MS), Math.ceil(occupiedEndMs / DAY_MS)),
    price = resource.pricePerBooking +
      Math.ceil((resource.pricePerHour * (endMs - startMs)) / 3_600_000),
    paid = price,
    charged = paid,
  } = facts;
  const lockIds = days.map((day) => `${resource.id}_${day}`);
  const [lock, nextLock, thirdLock] = days.map((day, index) => {
    const tickOf = (ms) => Math.min(Math.max(Math.floor((ms - day * DAY_MS) / TICK_MS), 0), 288);
    return update(`locks/${lockIds[index]}`, {
      ticks: takeTicks(
        tickOf(occupiedStartMs),
        Math.max(...[occupiedStartMs, occupiedEndMs].map(tickOf)),
      ),
      [`usage.${occupiedStartMs}_${occupiedEndMs}`]: 1,
      lastBookingId: id,
    });
  });
  return {
    booking: set(`bookings/${id}`, {
      v: 1,
      resourceId: resource.id,
      customerId,
      startMs,
      endMs,
      occupiedStartMs,
      occupiedEndMs,
      lockIds,
      units: 1,
      status: 'confirmed',
      price,
      paid,
      cancellation: resource.cancellation,
      revision: 1,
      createdAt: serverTimestamp(),
    }),
    lock,
    nextLock,
    thirdLock,
    event: set(`events/${id}`, {
      v: 1,
      type: 'booking.confirmed',
      actorId: customerId,
      bookingId: id,
      shard: id[0],
      createdAt: serverTimestamp(),
      dueAt: serverTimestamp(),
      key,
      fingerprint: idOf('any request'),
    }),
    ...(charged !== 0 && payment(payerId, id, -charged)),
  };
}

export function payment(customerId, id, amount) {
  return {
    account: update(`accounts/${customerId}`, { balance: increment(amount), lastEntryId: id }),
    entry: set(`accounts/${customerId}/entries/${id}`, {
      v: 1,
      kind: 'booking',
      amount,
      bookingId: id,
      createdAt: serverTimestamp(),
    }),
  };
}

/** The same writes with some fields of one replaced, or left out when undefined. */
export function edited(writes, name, changes) {
  const fields = Object.entries({ ...writes[name].fields, ...changes });
  const kept = Object.fromEntries(fields.filter(([, value]) => value !== undefined));
  return { ...writes, [name]: { ...writes[name], fields: kept } };
}

export function without(writes, ...names) {
  return Object.fromEntries(Object.entries(writes).filter(([name]) => !names.includes(name)));
}

/** Commits sets of writes as one batch. */
export function commit(db, ...sets) {
  const batch = writeBatch(db);
  for (const { method, path, fields } of sets.flatMap(Object.values).filter(Boolean)) {
    batch[method](doc(db, path), fields);
  }
  return batch.commit();
}
