import { DAY_MS, MINUTE_MS, WEEKDAYS } from '@slotlock/core';
import { requireEmbeddedFirestore } from '../tests/support/firestore.ts';
import { ONE_HOUR, OVERNIGHT, commit, handMade } from './support/hand-made.ts';
import { deniedBatches } from './support/pairs.ts';
import { FREE, NOW_MS, TODAY, at, useVenue } from './support/venue.ts';

const daily = (...windows) => ({
  hours: Object.fromEntries(
    WEEKDAYS.map((day) => [day, windows.map(([from, to]) => ({ from, to }))]),
  ),
});

const span = (day, from, to) => ({ startMs: at(day, from), endMs: at(day, to) });

describe("rules: a resource's terms", () => {
  const venue = useVenue();
  const denies = deniedBatches(venue);
  const deniesSpan = (what, facts, options) => denies(what, (_, lie) => lie(facts), options);
  const free = { settings: FREE };

  deniesSpan('a start off the grid', { startMs: ONE_HOUR.startMs + MINUTE_MS }, free);
  deniesSpan('an end off the grid', { endMs: ONE_HOUR.endMs + MINUTE_MS }, free);
  deniesSpan('an empty span', { endMs: ONE_HOUR.startMs }, free);
  deniesSpan('an end before the start', span(2, '11:00', '10:00'), free);
  deniesSpan(
    'an empty span between buffers',
    { endMs: ONE_HOUR.startMs },
    { settings: { bufferBeforeMinutes: 10, bufferAfterMinutes: 10 } },
  );

  deniesSpan('less than the shortest length', span(2, '10:00', '10:55'), {
    settings: { minMinutes: 60 },
  });
  deniesSpan('more than the longest length', span(2, '10:00', '11:05'), {
    settings: { maxMinutes: 60 },
  });

  const buffered = { settings: { bufferBeforeMinutes: 15, bufferAfterMinutes: 30 } };
  deniesSpan('an occupiedStartMs with no buffer', { occupiedStartMs: ONE_HOUR.startMs }, buffered);
  deniesSpan('an occupiedEndMs with no buffer', { occupiedEndMs: ONE_HOUR.endMs }, buffered);
  deniesSpan('more time than is paid for', { occupiedEndMs: at(2, '20:00') }, buffered);

  const twoDays = { ...buffered, facts: { startMs: at(1, '00:15'), endMs: at(2, '23:30') } };
  deniesSpan('a buffer that reaches a third day', { endMs: at(2, '23:35') }, twoDays);
  deniesSpan(
    'a buffer that reaches a third day and leaves its lock alone',
    { endMs: at(2, '23:35'), days: [TODAY + 1, TODAY + 2] },
    twoDays,
  );

  const split = { settings: { ...daily(['10:00', '11:00'], ['11:05', '12:00']) } };
  deniesSpan('a start before opening', span(2, '09:55', '11:00'), split);
  deniesSpan('an end after closing', span(2, '10:00', '11:05'), split);
  deniesSpan('a span over a break', span(2, '10:00', '12:00'), split);
  deniesSpan('closed hours', span(2, '03:00', '04:00'), split);
  deniesSpan(
    'an end after closing on the second day',
    { endMs: at(3, '01:05') },
    { settings: daily(['23:00', '01:00']), facts: OVERNIGHT },
  );
  deniesSpan('a start off the step', span(2, '10:15', '11:00'), { settings: { stepMinutes: 30 } });

  it('lets buffers lie outside the hours, and on another day', async () => {
    const court = await venue.save({ ...FREE, ...buffered.settings, ...daily(['00:00', '01:00']) });
    await venue.allows(commit(venue.as('ada'), handMade(court, span(2, '00:00', '01:00'))));
  });

  const onLastDay = { facts: { startMs: at(4, '23:55'), endMs: at(5, '01:00') } };
  deniesSpan('a start beyond the horizon', { startMs: at(5, '00:00') }, onLastDay);
  deniesSpan('a day that is not published', span(6, '10:00', '11:00'), onLastDay);

  it('denies the past, although its mask is still there', async () => {
    venue.server.clock.set(NOW_MS - DAY_MS);
    const court = await venue.save(FREE);
    venue.server.clock.set(NOW_MS);
    await venue.denies(commit(venue.as('ada'), handMade(court, span(-1, '10:00', '11:00'))));
    await venue.allows(commit(venue.as('ada'), handMade(court, span(2, '10:00', '11:00'))));
  });

  for (const noticeMinutes of [0, 47]) {
    it(`needs ${noticeMinutes} minutes' notice to the millisecond`, async function () {
      requireEmbeddedFirestore(this);
      const writes = handMade(await venue.save({ ...FREE, noticeMinutes }));
      const lastMomentMs = ONE_HOUR.startMs - noticeMinutes * MINUTE_MS;
      venue.server.clock.set(lastMomentMs + 1);
      await venue.denies(commit(venue.as('ada'), writes));
      venue.server.clock.set(lastMomentMs);
      await venue.allows(commit(venue.as('ada'), writes));
    });
  }
});
