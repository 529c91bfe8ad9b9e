import { initializeTestEnvironment } from '@firebase/rules-unit-testing';
import { DAY_MS, MINUTE_MS, minutesOfClock, toIso, utcDay } from '@slotlock/core';
import { expect } from 'chai';
import { setLogLevel } from 'firebase/firestore';
import { assembleRules } from '../../rules/assemble.ts';
import { externalFirestoreHost } from '../../tests/support/environment.ts';
import { ADMIN, startTestService } from '../../tests/support/service.ts';

/** The mutation run swaps the rules here, and reads their coverage from the compiled form. */
export const underTest = { rules: assembleRules(), compiled: undefined };

/** Another emulator judges by the real clock, so tests name days by their distance from today. */
export const NOW_MS = externalFirestoreHost ? Date.now() : Date.parse('2031-01-06T07:00:00Z');
export const TODAY = utcDay(NOW_MS);

/** `at(2, '10:00')` is ten o'clock UTC, the day after tomorrow. */
export const at = (days, clock) => (TODAY + days) * DAY_MS + minutesOfClock(clock) * MINUTE_MS;

export const isoSpan = ({ startMs, endMs }) => ({ start: toIso(startMs), end: toIso(endMs) });

export const COURT = {
  id: 'court',
  name: 'Court',
  timeZone: 'UTC',
  directBooking: true,
  horizonDays: 4,
  pricePerBooking: 5,
  pricePerHour: 10,
  cancellation: { freeUntilMinutesBefore: 60, lateRefundPercent: 50 },
};

export const FREE = { pricePerBooking: 0, pricePerHour: 0 };

export const OPENING_BALANCE = 1000;

/** Gives each test of the suite an empty database under the rules, with the callables beside it. */
export function useVenue(extend = (rules) => rules) {
  let environment;
  const clients = new Map();

  const venue = {
    server: undefined,
    /** How the embedded Firestore judged the latest request. */
    verdict: undefined,

    /** The `firebase` SDK as a user, or signed out for null. */
    as(uid, claims = {}) {
      const name = JSON.stringify([uid, claims]);
      if (!clients.has(name)) {
        const context =
          uid === null
            ? environment.unauthenticatedContext()
            : environment.authenticatedContext(uid, claims);
        clients.set(name, context.firestore());
      }
      return clients.get(name);
    },

    call: (name, uid, data) => venue.server.call(name, { uid }, data),

    /** Saves the court with these settings changed, and gives its stored form. */
    async save(settings = {}) {
      const { resource } = await venue.server.call('saveResource', ADMIN, {
        ...COURT,
        ...settings,
      });
      return { id: resource.id, ...(await venue.read(`resources/${resource.id}`)) };
    },

    credit: (customerId, amount = OPENING_BALANCE) =>
      venue.server.call('adjustBalance', ADMIN, { key: `for-${customerId}`, customerId, amount }),

    read: async (path) => (await venue.server.db.doc(path).get()).data(),

    async isAllowed(request) {
      try {
        await request;
        return true;
      } catch (error) {
        if (error.code !== 'permission-denied') throw error;
        // Production may count the limits for each document, so no denial may rest on them.
        expect(venue.verdict?.denial?.reason ?? '').not.to.match(/more than \d/);
        return false;
      }
    },

    async allows(request) {
      expect(await venue.isAllowed(request), venue.verdict?.denial?.message).to.equal(true);
    },

    async denies(request) {
      expect(await venue.isAllowed(request), 'whether the rules allowed it').to.equal(false);
    },
  };

  before(async () => {
    setLogLevel('silent');
    venue.server = await startTestService({
      rules: extend(underTest.rules),
      onVerdict(verdict, ruleset) {
        venue.verdict = verdict;
        underTest.compiled = ruleset;
      },
    });
    const { projectId, hostname: host, port } = venue.server.firestore;
    environment = await initializeTestEnvironment({ projectId, firestore: { host, port } });
  });

  beforeEach(async () => {
    venue.server.clock.set(NOW_MS);
    await venue.server.firestore.clear();
  });

  after(async () => {
    clients.clear();
    await environment?.cleanup();
    await venue.server?.stop();
  });

  return venue;
}
