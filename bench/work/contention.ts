// Slotlock beside the three recipes, when everybody wants the same day.
import { writeFileSync } from 'node:fs';
import { barChart } from '../chart.ts';
import type { BackOff } from '../contenders.ts';
import { SLOTLOCK, burst, withVenue, type Burst, type Contender, type Venue } from '../harness.ts';
import { figure, median, printTable, printTarget } from '../report.ts';

export interface Options {
  runs: number;
  /** Where to draw the first comparison. */
  chart?: string;
}

const backingOff = (backOff: BackOff): Contender => ({
  name: 'B: query, random back-off',
  callable: 'bookByQuery',
  backOff,
});
const dayLock = (backOff: BackOff): Contender => ({
  name: 'C: day lock, tuned retries',
  callable: 'bookByDayLock',
  backOff,
});

/** Each back-off is the best that `npm run bench -- tune` found for that work. */
function contenders(forQuery: BackOff, forDayLock: BackOff): Contender[] {
  const plain = { name: 'A: query, default retries', callable: 'bookByQuery' };
  return [SLOTLOCK, plain, backingOff(forQuery), dayLock(forDayLock)];
}

interface Work {
  customers: number;
  slotOf(index: number): number;
  contenders: Contender[];
}

/** In no order, as real customers are: 73 shares no factor with 200. */
const OWN_SLOTS: Work = {
  customers: 200,
  slotOf: (index) => (index * 73) % 200,
  contenders: contenders({ firstMs: 200, longestMs: 500 }, { firstMs: 200, longestMs: 1000 }),
};

const ONE_SLOT: Work = {
  customers: 500,
  slotOf: () => 0,
  contenders: contenders({ firstMs: 10, longestMs: 100 }, { firstMs: 10, longestMs: 100 }),
};

interface Result {
  name: string;
  bursts: Burst[];
  medianOf(measure: (one: Burst) => number): number;
}

const countOf = (outcome: string) => (one: Burst) => one.outcomes[outcome] ?? 0;
const perSecond = (one: Burst): number => one.bookedPerSecond;
const p99Ms = (one: Burst): number => one.p99Ms;

/** Contenders take turns, so that a drift in the machine's speed touches all alike. */
async function compete(venue: Venue, work: Work, runs: number): Promise<Result[]> {
  const customers = await venue.customers(work.customers);
  const bursts = work.contenders.map((): Burst[] => []);
  // The first turn warms the processes up, and is dropped.
  for (let run = -1; run < runs; run++) {
    for (const [index, contender] of work.contenders.entries()) {
      const one = await burst(
        venue,
        contender,
        await venue.freshResource(),
        customers,
        work.slotOf,
      );
      if (run >= 0) bursts[index]?.push(one);
    }
  }
  const results = work.contenders.map(({ name }, index): Result => {
    const own = bursts[index] ?? [];
    return { name, bursts: own, medianOf: (measure) => median(own.map(measure)) };
  });
  printTable(
    results.map(({ name, medianOf }) => ({
      Contender: name,
      Booked: medianOf(countOf('booked')),
      'Contention errors': medianOf(countOf('contention')),
      'Bookings a second': medianOf(perSecond),
      'p50 ms': medianOf((one) => one.p50Ms),
      'p99 ms': medianOf(p99Ms),
      'Billed reads': medianOf((one) => one.reads),
      Aborts: medianOf((one) => one.aborts),
    })),
  );
  return results;
}

async function ownSlots(
  stack: { processes?: number; latencyMs?: number },
  { runs, chart }: Options,
): Promise<{ overPlain: number; overBest: number }> {
  const results = await withVenue(stack, (venue) => compete(venue, OWN_SLOTS, runs));
  const allBooked = results[0]?.bursts.every((one) => one.outcomes.booked === OWN_SLOTS.customers);
  printTarget(Boolean(allBooked), 'all booked in every run, with no contention error');
  const rates = results.map(({ name, medianOf }): [string, number] => [name, medianOf(perSecond)]);
  if (chart)
    writeFileSync(chart, barChart('Bookings a second: 200 customers, one resource-day', rates));
  const [ours = 0, plain = 0, ...others] = rates.map(([, rate]) => rate);
  return { overPlain: ours / plain, overBest: ours / Math.max(plain, ...others) };
}

export async function rush(options: Options): Promise<void> {
  const { overPlain, overBest } = await ownSlots({}, options);
  printTarget(overPlain >= 10, `${figure(overPlain)}× A (10× wanted)`);
  printTarget(overBest >= 5, `${figure(overBest)}× the best of the three (5× wanted)`);
}

export function rushOn(stack: { processes?: number; latencyMs?: number }) {
  return async ({ runs }: Options): Promise<void> => {
    const { overPlain, overBest } = await ownSlots(stack, { runs });
    console.log(`${figure(overPlain)}× A, and ${figure(overBest)}× the best of the three`);
  };
}

export async function oneSlot({ runs }: Options): Promise<void> {
  const results = await withVenue({}, (venue) => compete(venue, ONE_SLOT, runs));
  const oneWinner = results[0]?.bursts.every(
    ({ outcomes }) => outcomes.booked === 1 && outcomes.slot_taken === ONE_SLOT.customers - 1,
  );
  printTarget(Boolean(oneWinner), 'one winner and 499 slot_taken in every run');
  const [ours = Infinity, ...others] = results.map(({ medianOf }) => medianOf(p99Ms));
  const ratio = ours / Math.min(...others);
  printTarget(ratio <= 1, `p99 is ${figure(ratio)} of the best baseline's (at most 1 wanted)`);
}

/** Tries the baselines with a range of back-offs, on both kinds of work. */
export async function tune({ runs }: Options): Promise<void> {
  const tried = (waitsMs: [number, number][]): Contender[] =>
    [backingOff, dayLock].flatMap((contender) =>
      waitsMs.map(([firstMs, longestMs]) => {
        const one = contender({ firstMs, longestMs });
        return { ...one, name: `${one.name}, ${firstMs} to ${longestMs} ms` };
      }),
    );
  await withVenue({}, async (venue) => {
    const forOwnSlots = tried([
      [20, 100],
      [20, 250],
      [100, 250],
      [200, 500],
      [200, 1000],
      [500, 2000],
      [2000, 2000],
    ]);
    await compete(venue, { ...OWN_SLOTS, contenders: forOwnSlots }, runs);
    const forOneSlot = tried([
      [1, 10],
      [10, 100],
      [100, 1000],
      [500, 1000],
    ]);
    await compete(venue, { ...ONE_SLOT, contenders: forOneSlot }, runs);
  });
}
