import { expect } from 'chai';
import { ADMIN, ANN, BEN, STAFF, refused, tally, times, useVenue } from './venue.ts';

describe('the wallet', () => {
  const v = useVenue();
  const send = (from, to, amount, { instance = 0, ...more } = {}) =>
    v.on(instance).keyed('transferCredit', from, { toCustomerId: to.uid, amount, ...more });

  it('starts empty', async () => {
    expect(await v.call('getAccount', ANN, {})).to.deep.include({ balance: 0, entries: [] });
  });

  it('pages through a ledger, newest first, that adds up to the balance', async () => {
    await v.save({ pricePerHour: 10 });
    await v.credit(BEN, 1);
    const next = (step) => (v.clock.advance({ seconds: 1 }), step());
    await next(() => v.credit(ANN, 100));
    const booking = await next(() => v.book(ANN, '10:00-11:00'));
    await next(() => v.move(ANN, booking, '10:00-13:00'));
    await next(() => v.cancel(ANN, booking));
    await next(() => send(ANN, BEN, 5));
    const first = await v.call('getAccount', STAFF, { customerId: 'ann', limit: 3 });
    const second = await v.call('getAccount', ANN, { limit: 3, cursor: first.cursor });
    expect([first.balance, second.cursor]).to.deep.equal([95, undefined]);
    expect(
      [...first.entries, ...second.entries].map(({ kind, amount }) => [kind, amount]),
    ).to.deep.equal([
      ['transfer', -5],
      ['refund', 30],
      ['move', -20],
      ['booking', -10],
      ['adjustment', 100],
    ]);
  });

  it('adjusts once for a key, and repeats the first answer', async () => {
    const request = { key: 'top-up', customerId: 'ann', amount: 50, note: 'Paid in cash' };
    const answers = await Promise.all(
      times(4, (i) => v.on(i).call('adjustBalance', ADMIN, request)),
    );
    await v.credit(ANN, 7);
    answers.push(await v.call('adjustBalance', ADMIN, request));
    expect(answers).to.deep.equal(times(5, () => answers[0]));
    expect([answers[0].balance, await v.balance(ANN)]).to.deep.equal([50, 57]);
  });

  it('goes neither below zero nor beyond what it can count', async () => {
    await v.credit(ANN, 10);
    await v.refusedCleanly(() => v.credit(ANN, -11), 'insufficient_funds', {
      balance: 10,
      needed: 11,
    });
    await v.refusedCleanly(() => v.credit(ANN, Number.MAX_SAFE_INTEGER), 'limit_exceeded');
    expect((await v.credit(ANN, -10)).balance).to.equal(0);
  });

  it('transfers to a user with no account yet, but not to nobody or oneself', async () => {
    await v.credit(ANN, 10);
    const newcomer = await v.signUp();
    await v.refusedCleanly(() => send(ANN, { uid: 'nobody' }, 4), 'not_found');
    await refused(send(ANN, ANN, 4), 'invalid_input', { path: 'toCustomerId' });
    for (const _ of [1, 2])
      expect((await send(ANN, newcomer, 4, { key: 'gift' })).balance).to.equal(6);
    expect(await v.balance(newcomer)).to.equal(4);
  });

  it('spends each credit once when transfers and bookings race', async () => {
    await v.save({ capacity: 10, pricePerBooking: 30 });
    await Promise.all([v.credit(ANN, 100), v.credit(BEN, 1)]);
    const calls = times(10, (instance) =>
      instance % 4 < 2 ? send(ANN, BEN, 30, { instance }) : v.on(instance).book(ANN, '10:00-11:00'),
    );
    expect(await tally(calls)).to.deep.equal({ ok: 3, insufficient_funds: 7 });
    expect(await v.balance(ANN)).to.equal(10);
  });

  it('completes transfers in opposite directions at once', async () => {
    await Promise.all([v.credit(ANN, 50), v.credit(BEN, 50)]);
    const calls = times(10, (instance) =>
      instance % 2 ? send(ANN, BEN, 3, { instance }) : send(BEN, ANN, 1, { instance }),
    );
    expect(await tally(calls)).to.deep.equal({ ok: 10 });
    expect([await v.balance(ANN), await v.balance(BEN)]).to.deep.equal([40, 60]);
  });
});
