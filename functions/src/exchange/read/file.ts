// The way into the readers. Import this file lazily: its parsers are slow to load.
import type { Resource } from '@slotlock/core';
import type { ImportOptions, TableOutline } from '@slotlock/core/contract/exchange';
import { Planner, type Plan } from './planner.ts';
import { FileProblem, checkByteCount, type ImportLimits } from './problem.ts';
import { readCsv } from './table/csv.ts';
import { planTable } from './table/rows.ts';
import { decodeText } from './text.ts';

export type Reading = { table?: TableOutline } & (
  { plan: Plan; problem?: undefined } | { plan?: undefined; problem: FileProblem }
);

const ZIP_SIGNATURE = '504b0304';
const OLD_OFFICE_SIGNATURE = 'd0cf11e0';

/** The content decides the format, since a name is so often wrong. */
async function read(bytes: Buffer, planner: Planner): Promise<void> {
  const { options, limits } = planner;
  checkByteCount(bytes.length, limits);
  if (planner.days.lastDay < planner.days.firstDay) {
    throw new FileProblem('until', 'The last date is before the first.');
  }
  const signature = bytes.toString('hex', 0, 4);
  if (signature === OLD_OFFICE_SIGNATURE) {
    const message = 'This workbook is an old .xls or has a password. Save it as .xlsx or CSV.';
    throw new FileProblem('file', message);
  }
  if (signature === ZIP_SIGNATURE) {
    const { readWorkbook } = await import('./table/xlsx.ts');
    return planTable(await readWorkbook(bytes, limits), planner);
  }
  const text = decodeText(bytes, options.encoding, (message) => planner.note(message));
  if (/^\s*BEGIN:VCALENDAR/im.test(text.slice(0, 1000))) {
    const { planCalendar } = await import('./calendar/events.ts');
    return planCalendar(text, planner);
  }
  planTable([readCsv(text, options, limits)], planner);
}

/** Works out what a file asks for. It touches no database. */
export async function readFile(
  bytes: Buffer,
  resources: Resource[],
  options: ImportOptions,
  limits: ImportLimits,
): Promise<Reading> {
  const planner = new Planner(resources, options, limits);
  try {
    await read(bytes, planner);
    return { table: planner.table, plan: planner.finish() };
  } catch (error) {
    if (error instanceof FileProblem) return { table: planner.table, problem: error };
    throw error;
  }
}
