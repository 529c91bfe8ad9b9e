import { expect } from 'chai';
import { Timestamp, increment } from 'firebase/firestore';
import { ADMIN } from '../tests/support/service.ts';
import {
  ONE_HOUR,
  commit,
  edited,
  handMade,
  idOf,
  payment,
  remove,
  set,
  update,
  without,
} from './support/hand-made.ts';
import { deniedBatches } from './support/pairs.ts';
import { FREE, NOW_MS, OPENING_BALANCE, at, isoSpan, useVenue } from './support/venue.ts';

const ID = idOf('ada/first');
const PRICE = 15;
const TOP_UP_ID = idOf('admin/for-ada');
const TOP_UP = `accounts/ada/entries/${TOP_UP_ID}`;

describe('rules: accounts and the ledger', () => {
  const venue = useVenue();
  const denies = deniedBatches(venue);
  const free = { settings: FREE };

  for (const [what, facts] of Object.entries({
    'too low a price': { price: PRICE - 1 },
    'too high a price': { price: PRICE + 1 },
    'a price of nothing': { price: 0 },
    'a negative price': { price: -PRICE },
    'a wrong price beside the right payment': { price: 1, paid: PRICE },
    'the right price, with less paid': { paid: 1 },
    'more paid than was charged, which a refund would return': { paid: 500, charged: PRICE },
    'an entry whose amount is less than the price': { charged: 1 },
    'an entry whose amount is a credit': { charged: -PRICE },
  })) {
    denies(what, (_, lie) => lie(facts));
  }

  denies('a price that is rounded down', (_, lie) => lie({ price: 5 }), {
    settings: { pricePerHour: 1 },
    facts: { endMs: at(2, '10:05') },
  });

  denies('a booking with no payment', (honest) => without(honest, 'account', 'entry'));
  denies('a debit with no entry', (honest) => without(honest, 'entry'));
  denies('an entry with no debit', (honest) => without(honest, 'account'));
  denies('a payment with no booking', ({ account, entry }) => ({ account, entry }));
  denies('a credit with no booking', () => payment('ada', ID, 100));
  denies('a credit with no entry', () => [[update('accounts/ada', { balance: increment(100) })]]);
  denies('an old top-up counted again', () => ({
    account: payment('ada', TOP_UP_ID, OPENING_BALANCE).account,
  }));
  denies('an entry of nothing', (honest) => ({ ...honest, ...payment('ada', ID, 0) }), free);
  denies('a credit on a free booking', (honest) => ({ ...honest, ...payment('ada', ID, 9) }), free);

  for (const [what, changes] of Object.entries({
    'falls by less than its entry': { balance: increment(-1) },
    'falls by more than its entry': { balance: increment(-PRICE - 1) },
    'does not fall': { balance: undefined },
    'is not a number': { balance: NaN },
    'keeps its lastEntryId': { lastEntryId: undefined },
    'changes its format version': { v: 2 },
    'gains a field': { overdraft: 100 },
  })) {
    denies(`an account that ${what}`, (honest) => edited(honest, 'account', changes));
  }

  for (const [field, value] of Object.entries({
    v: 2,
    kind: 'refund',
    bookingId: idOf('bob/first'),
    createdAt: Timestamp.fromMillis(NOW_MS - 1),
    note: 'Agreed with the manager',
  })) {
    denies(`an entry with a forged ${field}`, (honest) =>
      edited(honest, 'entry', { [field]: value }),
    );
  }

  denies("paying from another's account", async (_, lie) => {
    await venue.credit('bob');
    return lie({ payerId: 'bob' });
  });
  denies("charging another's account as well as one's own", async (honest) => {
    await venue.credit('bob');
    return [payment('bob', ID, -PRICE), honest];
  });

  const nextDay = { key: 'second', startMs: at(3, '10:00'), endMs: at(3, '11:00') };
  denies('two bookings that share one debit', (honest, lie) => {
    const { entry, ...second } = without(lie(nextDay), 'account');
    return [{ entry }, second, honest];
  });
  denies('two bookings that share one entry', (honest, lie) => [
    without(lie(nextDay), 'account', 'entry'),
    honest,
  ]);

  denies('an edit of an old entry', () => [[update(TOP_UP, { amount: 5000 })]]);
  denies('deleting an entry', (honest) => ({ ...honest, erase: remove(TOP_UP) }));
  denies('deleting an account', () => [[remove('accounts/ada')]]);

  it('denies an overdraft, and lets the last credit be spent', async () => {
    const writes = handMade(await venue.save());
    await venue.credit('ada', PRICE - 1);
    await venue.denies(commit(venue.as('ada'), writes));
    await venue.server.call('adjustBalance', ADMIN, { key: 'k', customerId: 'ada', amount: 1 });
    await venue.allows(commit(venue.as('ada'), writes));
    expect(await venue.read('accounts/ada')).to.include({ balance: 0 });
  });

  it('denies a customer who opens an account in order to pay', async () => {
    const writes = handMade(await venue.save());
    for (const balance of [-PRICE, 0, 100]) {
      const account = set('accounts/ada', { v: 1, balance, lastEntryId: ID });
      await venue.denies(commit(venue.as('ada'), { ...writes, account }));
    }
    await venue.credit('ada');
    await venue.allows(commit(venue.as('ada'), writes));
  });

  it('denies a new charge against an old booking', async () => {
    // Booked for nothing and then moved for a price, it has no entry under its own id.
    await venue.allows(commit(venue.as('ada'), handMade(await venue.save(FREE))));
    await Promise.all([venue.save({ id: 'pitch' }), venue.credit('ada')]);
    const move = { key: 'move', bookingId: ID, resourceId: 'pitch', ...isoSpan(ONE_HOUR) };
    expect((await venue.call('rescheduleBooking', 'ada', move)).booking.paid).to.equal(PRICE);
    await venue.denies(commit(venue.as('ada'), payment('ada', ID, -PRICE)));
  });

  it('works out the largest prices exactly', async () => {
    const pricePerHour = Number.MAX_SAFE_INTEGER;
    const court = await venue.save({ pricePerBooking: 0, pricePerHour });
    await venue.credit('ada', Number.MAX_SAFE_INTEGER);
    const send = (price) => commit(venue.as('ada'), handMade(court, { price }));
    await venue.denies(send(pricePerHour - 1));
    await venue.allows(send(pricePerHour));
  });
});
