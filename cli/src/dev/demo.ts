import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CallableName, RequestOf, ResultOf } from '@slotlock/core';
import { DateTime } from 'luxon';
import { saveAccount, signIn, type Account } from '../stack/accounts.ts';
import { callLocal } from '../stack/callable.ts';
import type { Stack } from '../stack/stack.ts';
import * as venue from './demo-venue.ts';

type Hosts = Pick<Stack, 'authHost' | 'functionsHost'>;
type Call = <N extends CallableName>(name: N, data: RequestOf<N>) => Promise<ResultOf<N>>;

export async function callerFor(hosts: Hosts, account: Account): Promise<Call> {
  const idToken = await signIn(hosts.authHost, account);
  return (name, data) => callLocal(hosts.functionsHost, name, idToken, data);
}

/** Fills the venue through the callables, around `now` and in its zone. Safe to repeat. */
export async function fillDemo(hosts: Hosts, now: DateTime<true>): Promise<void> {
  const customers = [venue.CUSTOMER, ...venue.MEMBERS];
  for (const account of [venue.ADMIN, venue.STAFF, ...customers]) {
    await saveAccount(hosts.authHost, account);
  }
  const admin = await callerFor(hosts, venue.ADMIN);
  await Promise.all([
    ...venue.RESOURCES.map((resource) =>
      admin('saveResource', { ...resource, timeZone: now.zoneName }),
    ),
    ...customers.map(({ uid }) =>
      admin('adjustBalance', {
        key: `demo-credit-${uid}`,
        customerId: uid,
        amount: venue.OPENING_CREDIT,
        note: 'Demo credit',
      }),
    ),
  ]);

  const dateOf = (day: number) => now.startOf('week').plus({ days: day }).toISODate();
  const items = venue.TIMETABLE.flatMap(({ resourceId, title, days, from, to, seats = 1 }) =>
    days.flatMap((day) =>
      Array.from({ length: seats }, () => ({
        resourceId,
        title,
        start: `${dateOf(day)}T${from}`,
        end: `${dateOf(day)}T${to}`,
        // Part of the week has passed.
        override: true,
      })),
    ),
  ).map((item, index) => ({ ...item, customerId: customers[index % customers.length]?.uid }));
  await admin('createBookings', { key: `demo-week-${dateOf(0)}`, items });

  const customer = await callerFor(hosts, venue.CUSTOMER);
  await customer('createBooking', {
    key: `demo-request-${dateOf(0)}`,
    resourceId: venue.HALL_ID,
    title: 'Birthday party',
    start: `${dateOf(12)}T15:00`,
    end: `${dateOf(12)}T18:00`,
  });
}

/** Fills the demo venue once for each data folder. A fill that was cut short is finished. */
export async function ensureDemo(stack: Stack, dataDir: string): Promise<void> {
  const marker = join(dataDir, 'demo-filled');
  // Another emulator keeps its data elsewhere, so the folder says nothing about it.
  if (stack.firestore && existsSync(marker)) return;
  const now = DateTime.local();
  await fillDemo(stack, now.isValid && now.zoneName ? now : DateTime.utc());
  if (stack.firestore) writeFileSync(marker, '');
}
