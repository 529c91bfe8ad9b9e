// Measures the calendar with 50 resources and 2,000 bookings in a week. docs/dashboard.md has the command.
import '../support/environment.ts';
import { DateTime } from 'luxon';
import { Desk, TUESDAY, daysAfter, visit } from './desk.ts';

const RESOURCES = 50;
const BOOKINGS_EACH = 40;
const CUSTOMERS = 200;
const REPEATS = 3;
const MONDAY = daysAfter(TUESDAY, -1);

const desk = new Desk();
await desk.start();
const { page, stack } = desk;
page.setDefaultTimeout(300_000);

const users = Array.from({ length: CUSTOMERS }, (_, n) => ({
  uid: `user-${n}`,
  displayName: `User ${n}`,
}));
await stack.auth.importUsers(users);
const weekdays = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];
const hours = Object.fromEntries(weekdays.map((day) => [day, [{ from: '08:00', to: '22:00' }]]));
const resourceIds: string[] = [];
for (let r = 0; r < RESOURCES; r++) {
  const resourceId = await desk.resource({ name: `Room ${r + 1}`, hours });
  resourceIds.push(resourceId);
  const items = Array.from({ length: BOOKINGS_EACH }, (_, n) => {
    const start = DateTime.fromISO(MONDAY, { zone: 'utc' }).plus({
      days: n % 7,
      hours: 9 + 2 * Math.floor(n / 7),
    });
    const wall = (time: DateTime) => time.toISO({ includeOffset: false });
    const customerId = users[(r * BOOKINGS_EACH + n) % CUSTOMERS]?.uid;
    return { resourceId, customerId, start: wall(start), end: wall(start.plus({ hours: 1 })) };
  });
  await desk.call('createBookings', { key: resourceId, items });
}

const channel = await page.context().newCDPSession(page);
// Processor time of the page's main thread, which other work on the machine hardly changes.
await channel.send('Performance.enable', { timeDomain: 'threadTicks' });
async function busyMs(): Promise<number> {
  const { metrics } = await channel.send('Performance.getMetrics');
  return 1000 * (metrics.find(({ name }) => name === 'TaskDuration')?.value ?? NaN);
}

async function medianCostMs(
  act: () => Promise<void>,
  prepare?: () => Promise<void>,
): Promise<number> {
  const costs: number[] = [];
  for (let n = 0; n < REPEATS; n++) {
    await prepare?.();
    const before = await busyMs();
    await act();
    await page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
    costs.push((await busyMs()) - before);
  }
  return Math.round(costs.sort((a, b) => a - b)[REPEATS >> 1] ?? NaN);
}

const tilesDrawn = (count: number) =>
  page.waitForFunction(
    (wanted) =>
      document.querySelectorAll('.ec-event').length === wanted &&
      ![...document.querySelectorAll('.tile-title')].some((title) => title.textContent === '…'),
    count,
    { polling: 100 },
  );

const VIEWS = [
  ['day, as many as fit', 'view=day', 8 * 6],
  ['week, as many as fit', 'view=week', 2 * BOOKINGS_EACH],
  ['day, all 50', 'view=day&show=50', RESOURCES * 6],
  ['week, 12 resources', 'view=week&show=12', 12 * BOOKINGS_EACH],
] as const;

const results = [];
for (const [view, parameters, tiles] of VIEWS) {
  const openMs = await medianCostMs(
    async () => {
      await page.evaluate(
        (to) => history.pushState(null, '', to),
        `/calendar?date=${MONDAY}&${parameters}`,
      );
      await tilesDrawn(tiles);
    },
    () => visit(page, '/waitlist'),
  );
  const changeMs = await medianCostMs(async () => {
    const { id } = await desk.book({
      resourceId: resourceIds[0],
      start: `${MONDAY}T10:00`,
      end: `${MONDAY}T11:00`,
    });
    await tilesDrawn(tiles + 1);
    await desk.call('cancelBooking', { bookingId: id });
    await tilesDrawn(tiles);
  });
  results.push({
    view,
    tiles,
    'open (ms)': openMs,
    'a live change (ms)': Math.round(changeMs / 2),
  });
}
console.table(results);
await desk.stop();
process.exit(0);
