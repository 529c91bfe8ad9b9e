import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isTimeZone, type CallableName, type RequestOf, type ResultOf } from '@slotlock/core';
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

function spanOn(day: DateTime<true>, from: string, to: string) {
  return { start: `${day.toISODate()}T${from}`, end: `${day.toISODate()}T${to}` };
}

function itemsOf(monday: DateTime<true>): RequestOf<'createBookings'>['items'] {
  const items = venue.TIMETABLE.flatMap(({ resourceId, title, days, from, to, seats }) =>
    days.flatMap((day) =>
      Array.from({ length: seats }, () => ({
        resourceId,
        title,
        ...spanOn(monday.plus({ days: day }), from, to),
      })),
    ),
  );
  const customerId = (index: number) => venue.CUSTOMERS[index % venue.CUSTOMERS.length]?.uid;
  // Only `override` books the past.
  return items.map((item, index) => ({ ...item, customerId: customerId(index), override: true }));
}

/** Fills the venue through the callables, around `now` and in its zone. Safe to repeat. */
async function fillDemo(hosts: Hosts, now: DateTime<true>): Promise<void> {
  for (const account of [venue.ADMIN, venue.STAFF, ...venue.CUSTOMERS]) {
    await saveAccount(hosts.authHost, account);
  }
  const admin = await callerFor(hosts, venue.ADMIN);
  await Promise.all([
    ...venue.RESOURCES.map((resource) =>
      admin('saveResource', { ...resource, timeZone: now.zoneName }),
    ),
    ...venue.CUSTOMERS.map(({ uid }) =>
      admin('adjustBalance', {
        key: `demo-credit-${uid}`,
        customerId: uid,
        amount: venue.OPENING_CREDIT,
        note: 'Demo credit',
      }),
    ),
  ]);

  const monday = now.startOf('week');
  for (let weeksAgo = venue.PAST_WEEKS; weeksAgo >= 0; weeksAgo--) {
    const week = monday.minus({ weeks: weeksAgo });
    await admin('createBookings', { key: `demo-week-${week.toISODate()}`, items: itemsOf(week) });
  }

  const today = now.toISODate();
  await admin('createBlock', {
    key: `demo-block-${today}`,
    resourceId: 'demo-court-2',
    title: 'New net',
    ...spanOn(now, '14:00', '16:00'),
  });
  const customer = await callerFor(hosts, venue.CUSTOMER);
  await customer('createBooking', {
    key: `demo-request-${monday.toISODate()}`,
    resourceId: venue.HALL_ID,
    title: 'Birthday party',
    ...spanOn(monday.plus({ days: 12 }), '15:00', '18:00'),
  });
}

async function hasResources(hosts: Hosts): Promise<boolean> {
  const admin = await callerFor(hosts, venue.ADMIN);
  return (await admin('listResources', { limit: 1 })).resources.length > 0;
}

/** Fills the demo venue once for each data folder. A fill that was cut short is finished. */
export async function ensureDemo(stack: Stack, dataDir: string): Promise<void> {
  const marker = join(dataDir, 'demo-filled');
  // Somebody else's emulator keeps its data elsewhere, and may have lost it since.
  if (existsSync(marker) && (stack.firestore || (await hasResources(stack)))) return;
  const now = DateTime.local();
  await fillDemo(stack, isTimeZone(now.zoneName) ? now : DateTime.utc());
  writeFileSync(marker, '');
}
