// Turns each event into the timers, webhook deliveries and mail that follow from it.
import {
  derivedId,
  type StoredBooking,
  type StoredEvent,
  type StoredResource,
} from '@slotlock/core';
import type { Context } from '../context.ts';
import { mailsFor } from './mail/plan.ts';
import type { Worker } from './queue/drain.ts';
import { newItem, type NewItem } from './queue/item.ts';
import { tryEach } from './queue/outcome.ts';
import { readAll, readOne } from './read.ts';
import type { WorkerSettings } from './settings.ts';
import { timersOf } from './timers/plan.ts';
import { readEndpoints } from './webhooks/endpoints.ts';
import { deliveriesFor } from './webhooks/plan.ts';

function timersFor(
  event: StoredEvent,
  booking?: StoredBooking,
  resource?: StoredResource,
): NewItem[] {
  const { id, type, createdAt, revision = 1 } = event;
  if (type === 'resource.saved') {
    const facts = { resourceId: String(event.data?.resourceId), savedMs: createdAt };
    return [newItem('timers', derivedId(id, 'plan'), createdAt, { type: 'plan_timers', ...facts })];
  }
  // When the booking has changed again since, that change has an event of its own.
  const isLatest = type !== 'booking.reminder' && booking?.revision === revision;
  return isLatest && resource ? timersOf(booking, resource, createdAt) : [];
}

export function eventWorker({ db, now }: Context, settings: WorkerSettings): Worker {
  return {
    queue: 'events',
    async work({ entries }) {
      const bookingIds = entries.map(({ stored }) => stored.get('bookingId'));
      const [endpoints, bookingById] = await Promise.all([
        readEndpoints(db),
        readAll(db, 'bookings', bookingIds),
      ]);
      const resources = new Map<string, Promise<StoredResource | undefined>>();
      const resourceOf = ({ resourceId }: StoredBooking) => {
        if (!resources.has(resourceId))
          resources.set(resourceId, readOne(db, 'resources', resourceId));
        return resources.get(resourceId);
      };

      return tryEach<StoredEvent>(entries, async (event) => {
        const booking = bookingById(event.bookingId);
        if (event.bookingId && !booking) throw new Error('Its booking does not exist.');
        return [
          ...timersFor(event, booking, booking && (await resourceOf(booking))),
          ...deliveriesFor(event, booking, endpoints, now()),
          ...(settings.mail && booking ? mailsFor(event, booking, now()) : []),
        ];
      });
    },
  };
}
