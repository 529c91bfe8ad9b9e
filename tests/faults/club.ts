// A club is a few customers who fight over a few resources, and what they remember of their bookings.
const CUSTOMERS = 16;
const REMEMBERED = 40;

const RESOURCES = {
  court: { directBooking: true, pricePerHour: 12, bufferAfterMinutes: 10 },
  'lane-a': { pool: 'lanes', pricePerBooking: 5 },
  'lane-b': { pool: 'lanes', pricePerBooking: 5, bufferBeforeMinutes: 15 },
  class: { capacity: 3, pricePerBooking: 7 },
  hall: { needsApproval: true, pricePerHour: 9 },
  // Only ever booked in the past, for check-ins and no-shows.
  sauna: { capacity: 50, pricePerBooking: 2 },
};

export class Club {
  private readonly lists = { live: [], held: [], pending: [], started: [], waiting: [] };

  constructor(
    readonly number: number,
    readonly customers,
    readonly staff,
    readonly admin,
  ) {}

  static async signUp(number, signUp) {
    const user = (name, role?) => signUp({ uid: `${role ?? 'customer'}-${number}-${name}`, role });
    const [staff, admin, ...customers] = await Promise.all([
      user('desk', 'staff'),
      user('owner', 'admin'),
      ...Array.from({ length: CUSTOMERS }, (_, index) => user(index)),
    ]);
    return new Club(number, customers, staff, admin);
  }

  id(name) {
    return `${name}-${this.number}`;
  }

  settings(name) {
    const { pool, ...settings } = RESOURCES[name];
    return {
      id: this.id(name),
      name,
      timeZone: 'Europe/Berlin',
      // Short enough that the instances often disagree on whether a hold has lapsed.
      holdSeconds: 15,
      reminderMinutes: [],
      ...(pool && { pool: this.id(pool) }),
      ...settings,
    };
  }

  allSettings() {
    return Object.keys(RESOURCES).map((name) => this.settings(name));
  }

  /** One of the latest of a kind, with its owner. Now and then it is left for a rival request. */
  recall(list, random) {
    const item = random.pick(this.lists[list]);
    if (item && random.chance(80)) this.remember(list, item, false);
    return item && { ...item, owner: this.customers.find(({ uid }) => uid === item.customerId) };
  }

  learnFrom(result) {
    for (const booking of result.bookings ?? [result.booking ?? []].flat()) {
      const { resourceId, status } = booking;
      const isLive = ['held', 'pending', 'confirmed'].includes(status);
      if (resourceId === this.id('sauna')) this.remember('started', booking, isLive);
      else this.remember('live', booking, isLive);
      this.remember('held', booking, status === 'held');
      this.remember('pending', booking, status === 'pending');
    }
    for (const entry of result.entries ?? [result.entry ?? []].flat()) {
      const { status, bookingId: id, customerId } = entry;
      if (status) this.remember('waiting', entry, status !== 'left');
      if (status === 'offered') this.remember('held', { id, customerId }, true);
    }
  }

  private remember(list, item, belongs) {
    const others = this.lists[list].filter(({ id }) => id !== item.id);
    this.lists[list] = belongs ? [...others, item].slice(-REMEMBERED) : others;
  }
}
