// What one booking costs when nobody else is booking, and whether that grows with the database.
import { createClient } from '@slotlock/client';
import { LIMITS } from '@slotlock/core';
import type { FirestoreStats } from '../../tests/support/firestore.ts';
import { LATENCY_MS, slot, withVenue, type Venue } from '../harness.ts';
import { figure, median, printTable, printTarget } from '../report.ts';

async function costOf(
  { firestore }: Venue,
  book: () => Promise<unknown>,
): Promise<FirestoreStats & { ms: number }> {
  await firestore.resetStats();
  const startedMs = performance.now();
  await book();
  return { ms: performance.now() - startedMs, ...(await firestore.stats()) };
}

export async function single(): Promise<void> {
  await withVenue({}, async (venue) => {
    const resourceId = await venue.freshResource({ pricePerHour: 12, directBooking: true });
    const customer = await venue.signUp();
    await venue.call('adjustBalance', venue.admin, {
      key: 'credit',
      customerId: customer.uid,
      amount: 100,
    });
    const { bookings } = createClient(await venue.clientApp(customer));
    const book = (index: number, via: 'callable' | 'direct') => () =>
      bookings.create({ resourceId, ...slot(index) }, { via });

    const callable = await costOf(venue, book(0, 'callable'));
    await book(1, 'direct')();
    const direct = await costOf(venue, book(2, 'direct'));
    printTable(
      Object.entries({ Callable: callable, Direct: direct }).map(([path, cost]) => ({
        Path: path,
        'Round trips': cost.roundTrips,
        'Billed reads': cost.reads,
        Writes: cost.writes,
      })),
    );
    printTarget(
      callable.roundTrips <= 3 && callable.reads <= 5 && callable.writes <= 5,
      'at most 3 round trips, 5 reads and 5 writes through the callable',
    );
    printTarget(direct.commits === 1 && direct.roundTrips === 1, 'a direct booking is one commit');
  });
}

const SIZES = [10_000, 100_000];
const RESOURCES = 10;
const BOOKINGS_A_RUN = 40;

export async function growth({ runs }: { runs: number }): Promise<void> {
  await withVenue({}, async (venue) => {
    const { admin, call, firestore } = venue;
    for (let index = 0; index < RESOURCES; index++) {
      await call('saveResource', admin, { id: `hall-${index}`, name: 'Hall', timeZone: 'UTC' });
    }

    // Daily series fill the even slots of a year, and the bookings that are timed go between them.
    let [stored, series, timed] = [0, 0, 0];
    const fill = async (size: number): Promise<void> => {
      while (stored < size) {
        const count = Math.min(LIMITS.seriesOccurrences, size - stored);
        const index = series++;
        stored += count;
        await call('createSeries', admin, {
          key: `series-${index}`,
          resourceId: `hall-${index % RESOURCES}`,
          ...slot(2 * Math.floor(index / RESOURCES)),
          rrule: `FREQ=DAILY;COUNT=${count}`,
        });
      }
    };
    const bookOne = (): Promise<unknown> => {
      const index = timed++;
      const span = slot(1 + 2 * Math.floor(index / 365), index % 365);
      return call('createBooking', admin, { key: `timed-${index}`, resourceId: 'hall-0', ...span });
    };

    const rows = [];
    for (const size of SIZES) {
      await firestore.setLatency(0);
      await Promise.all([fill(size), fill(size)]);
      await firestore.setLatency(LATENCY_MS);
      const costs = [];
      for (let count = 0; count < (runs + 1) * BOOKINGS_A_RUN; count++) {
        costs.push(await costOf(venue, bookOne));
      }
      const warm = costs.slice(BOOKINGS_A_RUN);
      rows.push({
        'Stored bookings': size,
        'Most billed reads': Math.max(...warm.map((cost) => cost.reads)),
        'Median ms': median(warm.map((cost) => cost.ms)),
      });
    }
    printTable(rows);
    const [small, large] = rows;
    if (!small || !large) return;
    const ratio = large['Median ms'] / small['Median ms'];
    printTarget(large['Most billed reads'] === small['Most billed reads'], 'the same reads');
    printTarget(ratio <= 1.2, `latency is ${figure(ratio)}× (at most 1.2× wanted)`);
  });
}
