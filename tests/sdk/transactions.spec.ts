import { expect } from 'chai';
import { reasonOf, rejection, span, useVenue } from './support/venue.ts';

describe('SDK transactions', () => {
  const venue = useVenue();

  it("swaps two bookings' times, once, though the answer is lost", async () => {
    const [resourceId, { client, link }] = await Promise.all([venue.resource(), venue.person()]);
    const items = [9, 10].map((hour) => ({ resourceId, ...span(hour) }));
    const [first, second] = await client.bookings.createMany({ items });
    const swapped = await client
      .transaction()
      .read(($) => Promise.all([$.booking(first.id), $.booking(second.id)]))
      .write(({ move, result: [a, b] }) => {
        link.faults.push('lose answer');
        return [
          move({ bookingId: a.id, start: b.start, end: b.end }),
          move({ bookingId: b.id, start: new Date(a.start), end: a.end }),
        ];
      });
    expect(swapped[0]).to.include({ id: first.id, ...span(10), revision: 2 });
    expect(swapped[1]).to.include({ id: second.id, ...span(9), revision: 2 });
  });

  it('reads again when an account changed after it was read', async () => {
    const [{ client, uid }, ben] = await Promise.all([venue.person({ credit: 10 }), venue.user()]);
    const seen: number[] = [];
    await client
      .transaction()
      .read(async ($) => {
        const { balance } = await $.account();
        if (seen.push(balance) === 1) {
          await venue.asAdmin('adjustBalance', { key: uid, customerId: uid, amount: 5 });
        }
        return balance;
      })
      .write(($) => $.transfer({ toCustomerId: ben.uid, amount: $.result }));
    expect(seen).to.deep.equal([10, 15]);
    expect([await venue.storedBalance(uid), await venue.storedBalance(ben.uid)]).to.eql([0, 15]);
  });

  it('gives up after its rounds when a booking keeps changing', async () => {
    const [resourceId, { client }] = await Promise.all([venue.resource(), venue.person()]);
    const { id: bookingId } = await client.bookings.create({ resourceId, ...span(9) });
    let rounds = 0;
    const cancelling = client
      .transaction({ rounds: 2 })
      .read(async ($) => {
        await $.booking(bookingId);
        await client.bookings.reschedule({ bookingId, ...span(9 + ++rounds) });
      })
      .write(($) => $.cancel({ bookingId }));
    expect(await reasonOf(cancelling)).to.equal('stale_read');
    expect(await client.bookings.get(bookingId)).to.include({ status: 'confirmed', ...span(11) });
  });

  it('commits nothing when one command is refused, and says which', async () => {
    const [resourceId, { client }] = await Promise.all([venue.resource(), venue.person()]);
    const booking = client
      .transaction()
      .read(() => undefined)
      .write(($) => [
        $.book({ resourceId, ...span(9) }),
        false,
        $.book({ resourceId, ...span(9) }),
      ]);
    expect(await rejection(booking)).to.nested.include({ reason: 'slot_taken', 'details.item': 1 });
    expect(await venue.storedBookings(resourceId)).to.be.empty;
  });

  it('sends nothing for no commands, and refuses a write step that forgot to return them', async () => {
    const { client, link } = await venue.person();
    const { write } = client.transaction().read(() => 0);
    expect(await write(() => [])).to.deep.equal([]);
    expect(await reasonOf(write((() => {}) as never))).to.equal('invalid_input');
    expect(await reasonOf(write((async () => []) as never))).to.equal('invalid_input');
    expect(link.calls).to.be.empty;
  });
});
