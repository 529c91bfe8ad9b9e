import { randomUUID } from 'node:crypto';
import { startTestStack } from '../../support/stack.ts';
import { span } from '../venue.ts';

/** These processes go by the real clock, so their bookings lie a century ahead. */
export const FAR_DAY = '2131-05-15';
export const far = (when) => span(`${FAR_DAY} ${when}`);

/** The two function processes run a day apart, in zones of which one changes its clocks. */
const HOST_ZONES = ['Pacific/Kiritimati', 'America/Adak'];

export async function startSite() {
  const stack = await startTestStack({
    functionProcesses: 2,
    env: (index) => ({ TZ: HOST_ZONES[index] }),
  });
  const [admin, staff] = await Promise.all(
    ['admin', 'staff'].map((role) => stack.signUp({ role })),
  );
  const keyed = (name, who, data, options) =>
    stack.call(name, who, { key: randomUUID(), ...data }, options);
  return {
    ...stack,
    admin,
    staff,
    keyed,
    /** Saves a new resource, and gives its id. */
    async newResource(settings) {
      const request = { id: randomUUID(), name: 'Room', timeZone: 'UTC', ...settings };
      return (await stack.call('saveResource', admin, request)).resource.id;
    },
    book: async (who, request) => (await keyed('createBooking', who, request)).booking,
    credit: ({ uid }, amount) => keyed('adjustBalance', admin, { customerId: uid, amount }),
  };
}
