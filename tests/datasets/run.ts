// Books published timetables row by row through the running callables, and compares the counts with
// the known ones. Usage: run.ts FOLDER, where FOLDER has the files named below.
import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { startTestStack } from '../support/stack.ts';

const RUNS = [
  { file: 'fosdem-2015.csv', timeZone: 'Europe/Brussels', capacity: 1, known: [549, 0, 0] },
  {
    file: 'dundee-ev-charging-2018.csv',
    timeZone: 'Europe/London',
    capacity: 1,
    known: [4518, 458, 24],
  },
  {
    file: 'dundee-ev-charging-2018.csv',
    timeZone: 'Europe/London',
    capacity: 2,
    known: [4975, 1, 24],
  },
];
const OUTCOMES = ['accepted', 'slot_taken', 'invalid_input'];

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name the folder that has the data sets.');

const stack = await startTestStack();
try {
  const admin = await stack.signUp({ role: 'admin' });
  for (const { file, timeZone, capacity, known } of RUNS) {
    await stack.firestore.clear();
    const rows = parse(readFileSync(join(folder, file)), { columns: true });
    const names = [...new Set(rows.map((row) => row.resource))];
    const counts = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0]));

    // Order matters only within a resource, so the resources are booked side by side.
    const bookings = names.map(async (name, index) => {
      const id = `resource-${index}`;
      await stack.call('saveResource', admin, { id, name, timeZone, capacity });
      for (const [line, { resource, ...row }] of rows.entries()) {
        if (resource !== name) continue;
        const request = { ...row, key: `line-${line}`, resourceId: id, override: true };
        const outcome = await stack.call('createBooking', admin, request).then(
          () => 'accepted',
          (error) => error.reason ?? error.message,
        );
        counts[outcome] = (counts[outcome] ?? 0) + 1;
      }
    });
    await Promise.all(bookings);

    const violations = await stack.audit();
    console.log(`${file} at capacity ${capacity}:`, counts, `${violations.length} violations`);
    deepStrictEqual(Object.values(counts), known);
    deepStrictEqual(violations, []);
  }
} finally {
  await stack.stop();
}
