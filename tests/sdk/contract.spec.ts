import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Validator } from '@cfworker/json-schema';
import { Validator as OpenApiValidator } from '@seriousme/openapi-schema-validator';
import type { SlotlockClient } from '@slotlock/client';
import { CALLABLES, lockId, utcDay } from '@slotlock/core';
import { expect } from 'chai';
import type { Exchange } from './support/link.ts';
import { afterTest, at, gather, hourly, reasonOf, span, useVenue } from './support/venue.ts';

const openApiText = readFileSync(new URL('../../docs/openapi.json', import.meta.url), 'utf8');

/** The file lets results gain fields. Here one that it does not describe is a fault. */
const strict = JSON.parse(openApiText, (_name, value) =>
  value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value,
);

function faultsOf({ name, data, answer }: Exchange): string[] {
  const { requestBody, responses } = strict.paths[`/${name}`].post;
  const response = responses[answer!.status];
  const described = strict.components.responses[response.$ref?.split('/').at(-1)] ?? response;
  const check = ({ content }: typeof response, body: unknown) =>
    new Validator(
      { ...content['application/json'].schema, components: strict.components },
      '2020-12',
    )
      .validate(body)
      .errors.map((error) => `${name} ${error.instanceLocation}: ${error.error}`);
  const accepted = answer!.status === 200;
  return [...(accepted ? check(requestBody, { data }) : []), ...check(described, answer!.body)];
}

async function useBookings(
  { bookings, ...client }: SlotlockClient,
  id: string,
  customerId: string,
) {
  const room = { id, name: 'Room', timeZone: 'UTC', pricePerHour: 10, pool: id };
  await client.resources.save({ ...room, cancellation: { lateRefundPercent: 50 } });
  await client.resources.save({ ...room, id: `${id}-hall`, needsApproval: true });
  await client.resources.list({ pool: id, limit: 1 });
  await client.availability({ pool: id, ...hourly(9, 11) });
  const resourceId = id;

  const hold = await bookings.create({ resourceId, ...span(1), hold: true, metadata: { a: [1] } });
  await bookings.confirm(hold.id);
  await bookings.reschedule({ bookingId: hold.id, ...span(2) });
  await bookings.checkIn(hold.id);
  await bookings.getByCode(hold.code);
  await bookings.history(hold.id);
  const [first] = await bookings.createMany({ items: [{ pool: id, ...span(3), title: 'Yoga' }] });
  await bookings.cancel({ bookingId: first.id, scope: 'all' });
  await bookings.block({ resourceId, ...span(28) });
  await bookings.createSeries({
    resourceId,
    ...span(4),
    rrule: 'FREQ=DAILY;COUNT=2',
    onConflict: 'skip',
  });
  const pending = await bookings.create({ resourceId: `${id}-hall`, ...span(5), customerId });
  await bookings.review({ bookingId: pending.id, approve: false });
  const past = await bookings.create({ resourceId, ...span(-100), override: true });
  await bookings.markNoShow(past.id);
  await bookings.list({ resourceId, limit: 2 });
  await client
    .transaction()
    .read(($) => $.account())
    .write(($) => $.book({ resourceId, ...span(6) }));

  const entry = await client.waitlist.join({ resourceId, ...span(6), customerId });
  await client.waitlist.list({ resourceId });
  await client.waitlist.leave(entry.id);
}

async function useBackOffice(client: SlotlockClient, resourceId: string, customerId: string) {
  await client.wallet.transfer({ toCustomerId: customerId, amount: 1, note: 'Thanks' });
  await client.wallet.account({ limit: 3 });
  await client.admin.setRole({ uid: customerId, role: null });
  await client.admin.rebuildLocks({ lockIds: [lockId(resourceId, utcDay(Date.parse(at(0))))] });
  expect(await gather(client.admin.audit({ resourceId }))).to.be.empty;

  await client.customers.create({ name: 'Walk-in' });
  await client.customers.find({ search: customerId });
  await client.customers.getMany({ customerIds: [customerId] });
  const day = at(0).slice(0, 10);
  await client.overview({ from: day, until: day, timeZone: 'UTC', resourceId });

  const file = btoa(`resource,start,end\n${resourceId},${at(50)},${at(51)}\n${resourceId},x,y\n`);
  await client.imports.preview({ file });
  const rows = await gather(client.imports.run({ file }));
  expect(rows.map((row) => row.outcome)).to.deep.equal(['accepted', 'invalid']);
  expect((await gather(client.exports.bookings({ resourceId }))).join('')).to.contain(resourceId);
  await client.exports.ledger({ customerId });
  expect(await client.feeds.create()).to.deep.equal(await client.feeds.get());
  expect([await client.feeds.revoke(), await client.feeds.get()]).to.deep.equal([true, null]);
}

async function useWebhooks({ webhooks, deadLetters }: SlotlockClient) {
  const receiver = createServer((_request, response) => response.end());
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => receiver.close());
  const url = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/`;

  const endpointId = (await webhooks.create({ url })).endpoint.id;
  await webhooks.update({ endpointId, eventTypes: ['booking.confirmed'] });
  await webhooks.rotateSecret({ endpointId });
  await webhooks.test({ endpointId });
  await webhooks.list();
  await webhooks.delete(endpointId);
  await deadLetters.list();
  await deadLetters.replay({ ids: ['none'] });
  await deadLetters.discard({ ids: ['none'] });
}

describe('the SDK and the OpenAPI file', () => {
  const venue = useVenue();

  it('is a valid OpenAPI 3.1 document', async () => {
    const validator = new OpenApiValidator();
    expect(await validator.validate(JSON.parse(openApiText))).to.deep.equal({ valid: true });
    expect(validator.version).to.equal('3.1');
  });

  it('has a method for every callable, whose real request and answer the file describes', async () => {
    const { client, link, uid } = await venue.person({ role: 'admin' });
    const customer = await venue.user({ credit: 100 });
    await client.wallet.adjust({ customerId: uid, amount: 1000 });
    await useBookings(client, uid, customer.uid);
    await useBackOffice(client, uid, customer.uid);
    await useWebhooks(client);

    const called = new Set(link.calls.map((call) => call.name));
    expect(Object.keys(CALLABLES).filter((name) => !called.has(name))).to.deep.equal([]);
    expect(link.calls.flatMap(faultsOf)).to.deep.equal([]);
  });

  it('describes real refusals with their details', async () => {
    const { client, link } = await venue.person();
    const terms = { stepMinutes: 60, minMinutes: 60, maxMinutes: 120, horizonDays: 30 };
    const [resourceId, dear, berlin] = await Promise.all([
      venue.resource({ ...terms, noticeMinutes: 24 * 60, quota: { perDay: 2 } }),
      venue.resource({ pricePerBooking: 1 }),
      venue.resource({ timeZone: 'Europe/Berlin' }),
    ]);
    const book = (change: object) => client.bookings.create({ resourceId, ...span(9), ...change });
    const { id } = await book({ key: 'used' });
    const twice = { resourceId: berlin, ...span(9) };
    const refused = {
      slot_taken: () => client.bookings.createMany({ items: [twice, twice] }),
      key_reused: () => book({ key: 'used', ...span(12) }),
      insufficient_funds: () => book({ resourceId: dear }),
      off_step: () => book(span(12.5)),
      too_short: () => book(span(12, 12.5)),
      too_long: () => book(span(12, 15)),
      in_the_past: () => book(span(-100)),
      beyond_horizon: () => book(span(24 * 40)),
      quota_exceeded: () => book(span(14)).then(() => book(span(16))),
      not_started: () => client.bookings.checkIn(id),
      wrong_status: () =>
        client.bookings.cancel({ bookingId: id }).then(() => client.bookings.confirm(id)),
      invalid_input: () => book({ units: 0 }),
      nonexistent_local_time: () => book({ resourceId: berlin, start: '2031-03-30T02:30' }),
      ambiguous_local_time: () => book({ resourceId: berlin, start: '2031-10-26T02:30' }),
      limit_exceeded: () => book({ title: 'x'.repeat(501) }),
      not_found: () => client.bookings.get('missing'),
      forbidden: () => client.admin.audit(),
    };
    for (const [reason, act] of Object.entries(refused))
      expect(await reasonOf(act())).to.equal(reason);
    expect(link.calls.flatMap(faultsOf)).to.deep.equal([]);
  });

  it('would notice an answer that the file does not describe', () => {
    const faultsIn = (result: object) =>
      faultsOf({
        name: 'rebuildLocks',
        data: { lockIds: ['a_1'] },
        answer: { status: 200, body: { result } },
      });
    expect(faultsIn({ rebuilt: 1 })).to.be.empty;
    for (const wrong of [{}, { rebuilt: '1' }, { rebuilt: 1, extra: 1 }]) {
      expect(faultsIn(wrong)).not.to.be.empty;
    }
  });
});
