import { directBatch } from '@slotlock/client/direct/batch';
import { parseRequest } from '@slotlock/core';

/** The SDK's batch for a `createBooking` request, or undefined when it cannot go direct. */
export function sdkBatch(venue, uid, resource, request) {
  const parsed = parseRequest('createBooking', request);
  return directBatch(venue.as(uid), uid, resource, parsed, venue.server.clock.now());
}

export const bookDirect = (venue, uid, resource, request) =>
  sdkBatch(venue, uid, resource, request).batch.commit();

/** What a callable answered: `booked`, or the reason that it refused. */
export function outcomeOf(call) {
  return call.then(
    () => 'booked',
    (error) => error.reason ?? Promise.reject(error),
  );
}

/** Every document that booking can touch, by path. Ticks are a set, so they are sorted. */
export async function storedState({ server: { db } }) {
  const queries = ['bookings', 'locks', 'accounts', 'events'].map((name) => db.collection(name));
  const found = await Promise.all([...queries, db.collectionGroup('entries')].map((q) => q.get()));
  const state = {};
  for (const snapshot of found.flatMap(({ docs }) => docs)) {
    const fields = snapshot.data();
    fields.ticks?.sort((a, b) => a - b);
    if (fields.type !== 'resource.saved') state[snapshot.ref.path] = fields;
  }
  return state;
}
