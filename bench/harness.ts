// One stack, one crowd of signed-in customers and one way of timing, for every contender.
import { fileURLToPath } from 'node:url';
import { DAY_MS, MINUTE_MS, toIso, utcDay } from '@slotlock/core';
import type { TestUser } from '../tests/support/auth.ts';
import { startTestStack, type CallError, type TestStack } from '../tests/support/stack.ts';
import type { BackOff } from './contenders.ts';
import { percentile } from './report.ts';

export const LATENCY_MS = 10;
export const REQUESTS_PER_PROCESS = 80;

export interface Contender {
  name: string;
  callable: string;
  backOff?: BackOff;
}

export const SLOTLOCK: Contender = { name: 'Slotlock', callable: 'createBooking' };

export interface Venue extends TestStack {
  admin: TestUser;
  /** The same people each time, with real ID tokens. */
  customers(count: number): Promise<TestUser[]>;
  /** Empties the database, and gives the id of a new resource that no instance has seen. */
  freshResource(settings?: object): Promise<string>;
}

const crowd: TestUser[] = [];
let resources = 0;

/** Runs some work on a stack of its own. */
export async function withVenue<T>(
  { processes = 2, latencyMs = LATENCY_MS },
  work: (venue: Venue) => Promise<T>,
): Promise<T> {
  const stack = await startTestStack({
    functionsEntry: fileURLToPath(new URL('contenders.ts', import.meta.url)),
    functionProcesses: processes,
    maxConcurrentRequests: REQUESTS_PER_PROCESS,
    latencyMs,
  });
  try {
    const admin = await stack.signUp({ role: 'admin' });
    return await work({
      ...stack,
      admin,
      async customers(count) {
        while (crowd.length < count) crowd.push(await stack.signUp());
        return crowd.slice(0, count);
      },
      async freshResource(settings) {
        await stack.firestore.clear();
        const id = `room-${++resources}`;
        await stack.call('saveResource', admin, { id, name: id, timeZone: 'UTC', ...settings });
        return id;
      },
    });
  } finally {
    await stack.stop();
  }
}

const FIRST_DAY = utcDay(Date.now()) + 7;

/** The nth five minutes of a day, counted from a week ahead. */
export function slot(index: number, day = 0): { start: string; end: string } {
  const startMs = (FIRST_DAY + day) * DAY_MS + index * 5 * MINUTE_MS;
  return { start: toIso(startMs), end: toIso(startMs + 5 * MINUTE_MS) };
}

export interface Burst {
  /** How many were `booked`, and how many were refused for each reason. */
  outcomes: Record<string, number>;
  bookedPerSecond: number;
  p50Ms: number;
  p99Ms: number;
  reads: number;
  aborts: number;
}

/** Every customer asks at once. Time runs from the first request to the last answer. */
export async function burst(
  venue: Venue,
  { callable, backOff }: Contender,
  resourceId: string,
  customers: TestUser[],
  slotOf: (index: number) => number,
): Promise<Burst> {
  await venue.firestore.resetStats();
  const outcomes: Record<string, number> = {};
  const startedMs = performance.now();
  const latenciesMs = await Promise.all(
    customers.map(async (customer, index) => {
      const request = { key: resourceId, resourceId, ...slot(slotOf(index)), backOff };
      const outcome = await venue.call(callable, customer, request).then(
        () => 'booked',
        (error: CallError) => error.reason ?? error.message,
      );
      outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
      return performance.now() - startedMs;
    }),
  );
  const { reads, aborts } = await venue.firestore.stats();
  return {
    outcomes,
    bookedPerSecond: ((outcomes.booked ?? 0) * 1000) / Math.max(...latenciesMs),
    p50Ms: percentile(latenciesMs, 50),
    p99Ms: percentile(latenciesMs, 99),
    reads,
    aborts,
  };
}
