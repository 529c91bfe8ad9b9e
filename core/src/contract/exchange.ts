import { z } from 'zod';
import { parseTime } from '../time/parse.ts';
import { isTimeZone } from '../time/zone.ts';
import type { Callables } from './define.ts';
import * as field from './fields.ts';
import { instant } from './shapes.ts';

const MEGABYTE = 1_000_000;

/** A callable has a minute and one request; the command line has neither bound. */
export const IMPORT_LIMITS = {
  commandLine: { bytes: 50 * MEGABYTE, rows: 200_000 },
  callable: { bytes: 10 * MEGABYTE, rows: 20_000 },
};

/** What a column of a table can hold. */
export const IMPORT_FIELDS = [
  'resource',
  'resourceId',
  'start',
  'end',
  'startDate',
  'endDate',
  'duration',
  'timeZone',
  'title',
  'units',
  'status',
  'customerId',
  'bookingId',
  'groupId',
  'block',
  'metadata',
  'resourceCapacity',
] as const;

const importField = z.enum(IMPORT_FIELDS);
const localDate = z
  .string()
  .refine((value) => parseTime(value)?.kind === 'date', 'must be a date such as 2031-12-24');

export const importOptions = z.strictObject({
  resource: field.shortText.min(1).optional().describe('Id or name. Every row goes to it.'),
  createResources: z.boolean().optional().describe('Admins only: make the missing resources.'),
  capacity: field.units.optional().describe('Of the resources that are made; 1 if absent.'),
  timeZone: z
    .string()
    .max(64)
    .refine(isTimeZone, 'must be an IANA zone such as Europe/Berlin')
    .optional()
    .describe('Of times that name none, and of the resources that are made.'),
  from: localDate.optional().describe('Leaves out what starts before this local date.'),
  until: localDate.optional().describe('Leaves out what starts after this local date.'),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional().describe('How to read 03/04/2031.'),
  encoding: z.string().max(40).optional().describe('Such as windows-1250, when not Unicode.'),
  sheet: z.string().max(100).optional().describe('The sheet of a workbook, by name.'),
  columns: z
    .partialRecord(importField, z.union([z.string().max(500), z.int().min(1), z.null()]))
    .optional()
    .describe('For a field: its header, its column number from 1, or null for no column.'),
});

const importRequest = importOptions.extend({
  file: z.base64({ error: 'must be base64' }).describe('A CSV, xlsx or iCalendar file, in base64.'),
});

const rowReport = z.object({
  line: z.int().describe('Where the row, or its event, begins in the file.'),
  outcome: z.enum(['accepted', 'conflict', 'invalid', 'unchanged']),
  resourceId: z.string().optional(),
  start: instant.optional(),
  end: instant.optional(),
  title: z.string().optional(),
  bookingId: z.string().optional(),
  reason: z.string().optional().describe('A refusal reason, for a conflict or an invalid row.'),
  message: z.string().optional(),
});

const importReport = z.object({
  accepted: z.int(),
  conflicts: z.int(),
  invalid: z.int(),
  unchanged: z.int().describe('Rows that an earlier import already brought in.'),
  createdResources: z.array(z.string()),
  notes: z.array(z.string()).describe('What was assumed, ignored or left out.'),
  rows: z.array(rowReport),
});

const tableOutline = z.object({
  sheets: z.array(z.string()).describe('Those of a workbook that are not empty.'),
  headers: z.array(z.string()),
  sample: z.array(z.array(z.string())).describe('The first rows under the header.'),
  columns: z.partialRecord(importField, z.int()).describe('Column numbers in use, from 1.'),
});

const filePage = z.object({
  text: z.string().describe('The pages joined in order are the file.'),
  cursor: z.string().optional(),
});

const feedSubject = z
  .strictObject({
    resourceId: field.resourceId.optional().describe('Staff only.'),
    customerId: field.documentId.optional().describe('The caller if neither is given.'),
  })
  .refine(({ resourceId, customerId }) => resourceId === undefined || customerId === undefined, {
    path: ['customerId'],
    message: 'cannot be given with resourceId',
  });

const feed = z.object({
  url: z.string().describe('Whoever has this address can read the calendar.'),
  createdAt: instant,
});

export type ImportField = z.output<typeof importField>;
export type ImportOptions = z.output<typeof importOptions>;
export type RowReport = z.output<typeof rowReport>;
export type ImportReport = z.output<typeof importReport>;
export type TableOutline = z.output<typeof tableOutline>;

export const exchangeCallables = {
  previewImport: {
    who: 'staff',
    summary: 'Reads a file and predicts the outcome of each row. Writes nothing.',
    request: importRequest,
    result: z.object({
      table: tableOutline.optional().describe('Absent for a calendar.'),
      problem: z
        .object({ option: z.string(), message: z.string() })
        .optional()
        .describe('Why there is no report, and the field of the request that settles it.'),
      report: importReport.optional(),
    }),
  },
  importBookings: {
    who: 'staff',
    summary: 'Books one page of the rows of a file, in order and uncharged. Safe to repeat.',
    request: importRequest.extend({ cursor: field.cursor.optional() }),
    result: z.object({
      report: importReport.describe('Of this page alone.'),
      totalRows: z.int(),
      cursor: z.string().optional(),
    }),
  },
  exportBookings: {
    who: 'staff',
    summary: 'Gives one page of a CSV or iCalendar file of bookings, in order of start.',
    request: z.strictObject({
      format: z.enum(['csv', 'ics']).default('csv'),
      resourceId: field.resourceId.optional(),
      customerId: field.documentId.optional(),
      from: localDate.optional().describe('Leaves out what starts before this local date.'),
      until: localDate.optional().describe('Leaves out what starts after this local date.'),
      cursor: field.cursor.optional(),
    }),
    result: filePage,
  },
  exportLedger: {
    who: 'staff',
    summary: 'Gives one page of a CSV file of ledger entries, by customer and then oldest first.',
    request: z.strictObject({
      customerId: field.documentId.optional(),
      cursor: field.cursor.optional(),
    }),
    result: filePage,
  },
  createFeed: {
    who: 'customer',
    summary: 'Gives a resource or a customer a secret calendar address, unless it has one.',
    request: feedSubject,
    result: z.object({ feed }),
  },
  getFeed: {
    who: 'customer',
    summary: 'Gives the calendar address of a resource or a customer, if there is one.',
    request: feedSubject,
    result: z.object({ feed: feed.nullable() }),
  },
  revokeFeed: {
    who: 'customer',
    summary: 'Makes a calendar address stop working. Safe to repeat.',
    request: feedSubject,
    result: z.object({ revoked: z.boolean().describe('False if there was none.') }),
  },
} satisfies Callables;
