import { expect } from 'chai';
import { eventually } from '../../support/wait.ts';
import { refused, span } from '../venue.ts';
import { FAR_DAY, far } from './site.ts';

const at = (time) => `${FAR_DAY}T${time}:00.000Z`;
const inHours = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString();
const timeZone = 'America/New_York';

export function describeRefusals(site) {
  describe('a refusal', () => {
    let customer;
    before(async () => (customer = await site.signUp()));

    /** A new resource, and a way to book it: from 10:00 to 11:00 unless told otherwise. */
    async function resourceWith(settings) {
      const resourceId = await site.newResource(settings);
      const book = (more) => site.book(customer, { resourceId, ...far('10:00-11:00'), ...more });
      return { resourceId, book };
    }
    const booking = (settings, more) => async () => (await resourceWith(settings)).book(more?.());
    const confirm = ({ id }) => site.call('confirmBooking', customer, { bookingId: id });
    const busy = { start: at('10:00'), end: at('11:00') };

    async function bookTwice(second) {
      const { book } = await resourceWith({ stepMinutes: 60 });
      await book({ key: second.key ?? 'first' });
      await book(second);
    }

    async function confirmLapsed() {
      const hold = await (await resourceWith({ holdSeconds: 1 })).book({ hold: true });
      await eventually(() => Date.now() > Date.parse(hold.holdExpiresAt));
      await confirm(hold);
    }

    async function confirmCancelled() {
      const hold = await (await resourceWith()).book({ hold: true });
      await site.call('cancelBooking', customer, { bookingId: hold.id });
      await confirm(hold);
    }

    async function lowerCapacity() {
      const { resourceId, book } = await resourceWith({ capacity: 2 });
      await book({ units: 2 });
      await site.newResource({ id: resourceId });
    }

    const CASES = {
      ALREADY_EXISTS: {
        slot_taken: [
          () => bookTwice({}),
          { busy, nearestFreeStarts: ['11:00', '09:00', '12:00'].map(at) },
        ],
        key_reused: [() => bookTwice({ key: 'twice', title: 'Another' })],
      },
      FAILED_PRECONDITION: {
        insufficient_funds: [booking({ pricePerBooking: 5 }), { balance: 0, needed: 5 }],
        outside_hours: [booking({ hours: {} })],
        off_step: [booking({ stepMinutes: 180 }), { stepMinutes: 180 }],
        too_short: [booking({ minMinutes: 61 }), { minMinutes: 61 }],
        too_long: [booking({ maxMinutes: 59 }), { maxMinutes: 59 }],
        in_the_past: [booking({}, () => span('2001-01-01 10:00-11:00'))],
        too_soon: [
          booking({ noticeMinutes: 120 }, () => ({ start: inHours(1), end: inHours(3) })),
          { noticeMinutes: 120 },
        ],
        beyond_horizon: [booking({ horizonDays: 30 }), { horizonDays: 30 }],
        quota_exceeded: [booking({ quota: { active: 0 } }), { quota: 'active', limit: 0 }],
        hold_expired: [confirmLapsed],
        wrong_status: [confirmCancelled, { status: 'cancelled' }],
        resource_archived: [booking({ archived: true })],
        capacity_in_use: [lowerCapacity, { unitsBooked: 2, busy }],
      },
      INVALID_ARGUMENT: {
        invalid_input: [booking({}, () => far('11:00-10:00')), { path: 'end' }],
        nonexistent_local_time: [
          booking({ timeZone }, () => span('2131-03-11 02:30-04:00')),
          { path: 'start', timeZone },
        ],
        ambiguous_local_time: [
          booking({ timeZone }, () => span('2131-11-04 00:30-01:30')),
          { path: 'end', candidates: ['2131-11-04T05:30:00.000Z', '2131-11-04T06:30:00.000Z'] },
        ],
        limit_exceeded: [booking({}, () => ({ end: '2133-01-01' })), { path: 'end' }],
      },
      NOT_FOUND: { not_found: [booking({}, () => ({ resourceId: 'nowhere' }))] },
      PERMISSION_DENIED: { forbidden: [booking({}, () => ({ override: true }))] },
    };

    for (const [status, reasons] of Object.entries(CASES)) {
      for (const [reason, [provoke, details]] of Object.entries(reasons)) {
        it(`for ${reason} arrives as ${status}, with its details and a sentence`, async () => {
          const refusal = await refused(provoke(), reason, details);
          expect(refusal.status).to.equal(status);
          expect(refusal.message)
            .to.match(/ .*\.$/)
            .and.not.match(/undefined|NaN|\[object/);
        });
      }
    }
  });
}
