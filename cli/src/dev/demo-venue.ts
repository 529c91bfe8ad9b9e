// A made-up community sports centre. Its people and bookings are examples, and exist only locally.
import { WEEKDAYS, type RequestOf } from '@slotlock/core';
import type { Account } from '../stack/accounts.ts';

export const DEMO_PASSWORD = 'slotlock-demo';

function account(name: string, displayName: string, role?: Account['role']): Account {
  const email = `${name}@example.com`;
  return { uid: `demo-${name}`, email, password: DEMO_PASSWORD, displayName, role };
}

export const ADMIN = account('admin', 'Demo Admin', 'admin');
export const STAFF = account('staff', 'Demo Staff', 'staff');
export const CUSTOMER = account('customer', 'Demo Customer');
const MEMBERS = [1, 2, 3, 4, 5].map((n) => account(`member${n}`, `Demo Member ${n}`));
export const CUSTOMERS = [CUSTOMER, ...MEMBERS];

export const OPENING_CREDIT = 2000;
/** The timetable is also booked for these, so that the dashboard's overview has something to show. */
export const PAST_WEEKS = 2;
/** Free of charge, so that the first request works whatever the customer's balance. */
export const FIRST_RESOURCE_ID = 'demo-meeting-room';
export const HALL_ID = 'demo-hall';

const daily = (from: string, to: string) =>
  Object.fromEntries(WEEKDAYS.map((day) => [day, [{ from, to }]]));

const court = (n: number) => ({
  id: `demo-court-${n}`,
  name: `Court ${n}`,
  pool: 'demo-courts',
  hours: daily('08:00', '22:00'),
  stepMinutes: 30,
  minMinutes: 30,
  maxMinutes: 120,
  horizonDays: 60,
  pricePerHour: 12,
  cancellation: { freeUntilMinutesBefore: 24 * 60, lateRefundPercent: 50 },
  directBooking: true,
});

export const RESOURCES: Omit<RequestOf<'saveResource'>, 'timeZone'>[] = [
  { id: FIRST_RESOURCE_ID, name: 'Meeting room', hours: daily('08:00', '20:00'), stepMinutes: 15 },
  {
    id: 'demo-studio',
    name: 'Music studio',
    hours: daily('09:00', '21:00'),
    stepMinutes: 30,
    bufferAfterMinutes: 15,
    pricePerHour: 20,
    quota: { perDay: 2 },
  },
  {
    id: HALL_ID,
    name: 'Main hall',
    hours: daily('09:00', '22:00'),
    stepMinutes: 60,
    pricePerBooking: 20,
    pricePerHour: 15,
    needsApproval: true,
  },
  court(1),
  court(2),
  {
    id: 'demo-yoga',
    name: 'Evening yoga',
    capacity: 12,
    hours: daily('18:00', '19:00'),
    stepMinutes: 60,
    minMinutes: 60,
    pricePerBooking: 8,
  },
];

interface Fixture {
  resourceId: string;
  title: string;
  /** Monday is 0. */
  days: number[];
  from: string;
  to: string;
  /** How many customers take a seat. */
  seats: number;
}

const fixture = (
  resourceId: string,
  title: string,
  days: number[],
  from: string,
  to: string,
  seats = 1,
): Fixture => ({ resourceId, title, days, from, to, seats });

export const TIMETABLE: Fixture[] = [
  fixture(FIRST_RESOURCE_ID, 'Team meeting', [0, 2, 4], '09:00', '10:00'),
  fixture(FIRST_RESOURCE_ID, 'Language class', [1, 3, 5], '14:00', '15:30'),
  fixture('demo-studio', 'Piano lesson', [0, 1, 3, 5], '11:00', '12:00'),
  fixture('demo-studio', 'Band practice', [2, 4, 6], '16:00', '18:00'),
  fixture(HALL_ID, 'Dance club', [0, 3, 6], '13:00', '15:00'),
  fixture('demo-court-1', 'Coaching', [0, 1, 2, 3, 4], '10:00', '11:30'),
  fixture('demo-court-1', 'Doubles', [1, 4, 5, 6], '17:00', '18:30'),
  fixture('demo-court-2', 'Singles', [0, 2, 3, 5, 6], '12:00', '13:00'),
  fixture('demo-yoga', 'Yoga', [0, 2, 4, 6], '18:00', '19:00', 4),
];
