import { derivedId } from '@slotlock/core';
import { Timestamp, deleteField } from 'firebase/firestore';
import { commit, edited, handMade, idOf, remove, update, without } from './support/hand-made.ts';
import { deniedBatches } from './support/pairs.ts';
import { FREE, NOW_MS, useVenue } from './support/venue.ts';

const ID = idOf('ada/first');

describe('rules: ids, keys and events', () => {
  const venue = useVenue();
  const denies = deniedBatches(venue);

  for (const [what, facts] of Object.entries({
    "the id that another's key would have": { id: idOf('bob/first') },
    'the id of another key': { id: idOf('ada/second') },
    'an id that the server derives': { id: derivedId(idOf('bob/first'), 2) },
    'an id in capitals': { id: ID.toUpperCase() },
    'an empty key': { key: '' },
  })) {
    denies(what, (_, lie) => lie(facts));
  }

  const longestKey = '🔑/\n.'.repeat(32);
  denies('a key of over 128 characters', (_, lie) => lie({ key: `${longestKey}.` }), {
    facts: { key: longestKey },
  });

  it("denies a uid with a slash, whose ids could be another's", async () => {
    const court = await venue.save(FREE);
    await venue.denies(commit(venue.as('ada/a'), handMade(court, { uid: 'ada/a', key: 'b' })));
    await venue.allows(commit(venue.as('ada'), handMade(court, { key: 'a/b' })));
  });

  denies('a booking without its event', (honest) => without(honest, 'event'));
  denies('an event without its booking', ({ event }) => ({ event }));

  for (const [field, value] of [
    ['v', 2],
    ['type', 'booking.cancelled'],
    ['actorId', 'staff'],
    ['bookingId', idOf('bob/first')],
    ['shard', 'z'],
    ['createdAt', Timestamp.fromMillis(NOW_MS - 1)],
    ['dueAt', Timestamp.fromMillis(0)],
    ['dueAt', undefined],
    ['key', undefined],
    ['fingerprint', undefined],
    ['fingerprint', `${ID}0`],
    ['receipt', { bookingIds: [idOf('bob/first')] }],
    ['revision', 2],
  ]) {
    denies(`an event with ${value === undefined ? 'no' : 'a forged'} ${field}`, (honest) =>
      edited(honest, 'event', { [field]: value }),
    );
  }

  denies(
    'a key that another request has used',
    async (_, lie) => {
      await venue.credit('bob');
      await venue.call('transferCredit', 'ada', { key: 'used', toCustomerId: 'bob', amount: 1 });
      await venue.denies(commit(venue.as('ada'), lie({ key: 'used' })));
      return without(lie({ key: 'used' }), 'event');
    },
    { settings: FREE },
  );

  it('lets nobody change or delete an event', async () => {
    await venue.allows(commit(venue.as('ada'), handMade(await venue.save(FREE))));
    await venue.denies(commit(venue.as('ada'), [update(`events/${ID}`, { dueAt: deleteField() })]));
    await venue.denies(commit(venue.as('ada'), [remove(`events/${ID}`)]));
  });
});
