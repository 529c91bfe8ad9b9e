// What a front desk needs besides bookings: who its customers are, and how business is going.
import { z } from 'zod';
import { parseTime } from '../time/parse.ts';
import { isTimeZone } from '../time/zone.ts';
import type { Callables } from './define.ts';
import * as field from './fields.ts';
import { role } from './shapes.ts';

/** The most that Firebase Auth looks up in one request. */
const CUSTOMERS_PER_CALL = 100;
const overCustomers = field.overLimit(CUSTOMERS_PER_CALL, 'customers');

const customer = z.object({
  id: z.string().describe('The Firebase Auth uid.'),
  role,
  disabled: z.boolean(),
  name: z.string().optional(),
  email: z.string().optional(),
  phone: z.string().optional(),
});

const date = z
  .string()
  .refine((value) => parseTime(value)?.kind === 'date', 'must be a date such as 2031-12-24');

const occupancy = z.object({
  openMinutes: z.number().describe('Open minutes × capacity, less staff blocks.'),
  takenMinutes: z.number().describe('Of those, the ones that bookings and their buffers take.'),
});

const revenue = z.int().describe('Charges less refunds of the bookings that start then.');

const overview = z.object({
  revenue,
  ...occupancy.shape,
  bookings: z.object({ confirmed: z.int(), cancelled: z.int(), noShow: z.int() }),
  days: z.array(z.object({ date: z.string(), revenue })),
  resources: z.array(occupancy.extend({ resourceId: z.string(), revenue })),
  hours: z
    .array(z.array(occupancy))
    .describe("By weekday from Monday, then by hour, on each resource's own clock."),
});

export type Customer = z.output<typeof customer>;
export type Overview = z.output<typeof overview>;

export const deskCallables = {
  findCustomers: {
    who: 'staff',
    summary: 'Finds users by e-mail, name, phone or id. A short page may still have a cursor.',
    request: z.strictObject({
      search: field.shortText.default('').describe('Any part, in either case. Empty lists all.'),
      role: role.optional(),
      limit: z.int().min(1).max(CUSTOMERS_PER_CALL, overCustomers).default(25),
      cursor: field.cursor.optional(),
    }),
    result: z.object({
      customers: z.array(customer.extend({ balance: z.int() })),
      cursor: z.string().optional(),
    }),
  },
  getCustomers: {
    who: 'staff',
    summary: 'Names the users behind some ids. An id with no user is left out.',
    request: z.strictObject({
      customerIds: z.array(field.documentId).min(1).max(CUSTOMERS_PER_CALL, overCustomers),
    }),
    result: z.object({ customers: z.array(customer) }),
  },
  createCustomer: {
    who: 'staff',
    summary: 'Adds a user with no password, for someone who books at the desk or by phone.',
    request: z.strictObject({
      key: field.key,
      name: field.text.trim().min(1).max(200),
      email: z.email('must be an e-mail address').max(254).toLowerCase().optional(),
    }),
    result: z.object({ customer }),
  },
  getOverview: {
    who: 'staff',
    summary: 'Sums up occupancy and revenue over some days, without reading any booking.',
    request: z.strictObject({
      from: date,
      until: date.describe('The last day, included.'),
      timeZone: z
        .string()
        .max(64)
        .refine(isTimeZone, 'must be an IANA zone such as Europe/Berlin')
        .describe('The zone in which those days begin and end.'),
      resourceId: field.resourceId.optional(),
    }),
    result: overview,
  },
} satisfies Callables;
