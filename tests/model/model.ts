// A venue kept in plain lists, written from the contract. It shares no code with the product.
export const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;

/** Every resource of the model is in this zone, whose clocks never change. */
export const ZONE = 'Asia/Tokyo';
const ZONE_OFFSET = 9 * 60 * MINUTE;
const localDay = (ms) => Math.floor((ms + ZONE_OFFSET) / DAY);
const localWeek = (ms) => Math.floor((localDay(ms) + 3) / 7);
const minuteOfDay = (ms) => ((ms + ZONE_OFFSET) % DAY) / MINUTE;

export const isLive = ({ status }) => ['held', 'pending', 'confirmed'].includes(status);

/** Several reasons may hold at once, and the contract does not say which one is given. */
export class Refused extends Error {
  constructor(reasons) {
    super(reasons.join());
    this.reasons = reasons;
  }
}

export const reasonsIn = (conditions) => Object.keys(conditions).filter((name) => conditions[name]);

export function refuseIf(conditions) {
  const reasons = reasonsIn(conditions);
  if (reasons.length) throw new Refused(reasons);
}

export function priceOf({ pricePerBooking = 0, pricePerHour = 0 }, { start, end, units }) {
  return units * (pricePerBooking + Math.ceil((pricePerHour * (end - start)) / (60 * MINUTE)));
}

export class Model {
  constructor(resources, now) {
    this.now = now;
    this.state = {
      resources: Object.fromEntries(resources.map((one) => [one.id, { ...one }])),
      bookings: [],
      waitlist: [],
      balances: {},
    };
  }

  /** Runs a change whole or not at all, and gives the reasons against it. */
  attempt(change) {
    const before = structuredClone(this.state);
    try {
      change();
      return [];
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      this.state = before;
      return error.reasons;
    }
  }

  resourceOf({ resourceId }) {
    return this.state.resources[resourceId];
  }

  pay(customerId, amount) {
    const balance = (this.state.balances[customerId] ?? 0) - amount;
    refuseIf({ insufficient_funds: balance < 0 });
    if (amount) this.state.balances[customerId] = balance;
  }

  /** Changes a booking, and settles any change in what is paid for it. */
  change(booking, changes) {
    this.pay(booking.customerId, (changes.paid ?? booking.paid) - booking.paid);
    Object.assign(booking, changes, { revision: booking.revision + 1 });
  }

  occupiedUntil(booking) {
    const { bufferAfterMinutes = 0 } = booking.block ? {} : this.resourceOf(booking);
    return booking.end + bufferAfterMinutes * MINUTE;
  }

  liveOn(resourceId) {
    return this.state.bookings.filter((one) => isLive(one) && one.resourceId === resourceId);
  }

  /** The most units taken at any instant of a span. It can only rise where a booking starts. */
  peak(resourceId, from, until, capacity = this.resourceOf({ resourceId }).capacity) {
    const live = this.liveOn(resourceId);
    const takenAt = (ms) =>
      live
        .filter((one) => one.start <= ms && ms < this.occupiedUntil(one))
        .reduce((sum, one) => sum + (one.block ? capacity : one.units), 0);
    const rises = live.map((one) => one.start).filter((ms) => from < ms && ms < until);
    return Math.max(...[from, ...rises].map(takenAt));
  }

  unitsLeft(wanted) {
    const peak = this.peak(wanted.resourceId, wanted.start, this.occupiedUntil(wanted));
    return this.resourceOf(wanted).capacity - peak;
  }

  brokenTerms({ resourceId, start, end }) {
    const { stepMinutes, maxMinutes, noticeMinutes, hours } = this.resourceOf({ resourceId });
    const minutes = (end - start) / MINUTE;
    // The model's hours are one window, the same on every day.
    const [opens, closes] = ['from', 'to'].map((edge) => parseInt(hours?.mon[0][edge]) * 60);
    return {
      in_the_past: start < this.now,
      too_soon: start < this.now + noticeMinutes * MINUTE,
      too_long: minutes > maxMinutes,
      off_step: minuteOfDay(start) % stepMinutes > 0,
      outside_hours: minuteOfDay(start) < opens || minuteOfDay(start) + minutes > closes,
    };
  }

  isOverQuota(wanted) {
    const { perDay, perWeek, active } = this.resourceOf(wanted).quota ?? {};
    const own = this.liveOn(wanted.resourceId).filter(
      (one) => one.customerId === wanted.customerId,
    );
    return (
      own.filter((one) => localDay(one.start) === localDay(wanted.start)).length >= perDay ||
      own.filter((one) => localWeek(one.start) === localWeek(wanted.start)).length >= perWeek ||
      own.filter((one) => one.end > this.now).length >= active
    );
  }

  checkAdmitted(wanted, override) {
    const needed = wanted.block ? this.resourceOf(wanted).capacity : wanted.units;
    refuseIf({
      slot_taken: this.unitsLeft(wanted) < needed,
      ...(!override && { ...this.brokenTerms(wanted), quota_exceeded: this.isOverQuota(wanted) }),
    });
  }

  book({ hold, override, ...wanted }) {
    const resource = this.resourceOf(wanted);
    const holds = this.state.bookings.filter(
      (one) => one.status === 'held' && one.customerId === wanted.customerId,
    );
    refuseIf({ limit_exceeded: hold && holds.length >= 20 });
    this.checkAdmitted(wanted, override);
    const price = wanted.block ? 0 : priceOf(resource, wanted);
    const paid = hold ? 0 : price;
    this.pay(wanted.customerId, paid);
    this.state.bookings.push({
      ...wanted,
      status: hold ? 'held' : resource.needsApproval && !override ? 'pending' : 'confirmed',
      price,
      paid,
      lateFee: 0,
      override,
      revision: 1,
      createdAt: this.now,
      deadline: this.now + (resource.holdSeconds ?? 600) * 1000,
    });
  }

  /** What the customer would lose by cancelling now. */
  costOfCancelling(booking) {
    const { freeUntilMinutesBefore = 0, lateRefundPercent } =
      this.resourceOf(booking).cancellation ?? {};
    let percent = this.now > booking.start ? 0 : lateRefundPercent;
    if (this.now <= booking.start - freeUntilMinutesBefore * MINUTE) percent = 100;
    if (booking.status === 'pending') percent = 100;
    return Math.max(booking.lateFee, booking.paid - Math.floor((booking.paid * percent) / 100));
  }

  /** Every waiting entry that fits gets a hold, in the order of joining. */
  serveWaitlist() {
    for (const [index, { status, id, ...wanted }] of this.state.waitlist.entries()) {
      if (status !== 'waiting') continue;
      const reasons = this.attempt(() => this.book({ ...wanted, entryId: id, hold: true }));
      if (reasons.length === 0) this.state.waitlist[index].status = 'offered';
    }
  }

  /** Moves the clock, and gives the holds that lapsed. */
  setClock(now) {
    this.now = now;
    const lapsed = this.state.bookings.filter(
      (one) => one.status === 'held' && one.deadline <= now,
    );
    for (const hold of lapsed) this.change(hold, { status: 'expired' });
    for (const entry of this.state.waitlist) {
      if (entry.status === 'waiting' && entry.start < now) entry.status = 'expired';
    }
    this.serveWaitlist();
    return lapsed;
  }

  releaseNoShows() {
    for (const booking of this.state.bookings) {
      const due = booking.start + this.resourceOf(booking).noShowAfterMinutes * MINUTE;
      const isAwaited = booking.status === 'confirmed' && !booking.checkedIn && !booking.block;
      if (isAwaited && booking.createdAt < due && due <= this.now && this.now < booking.end) {
        this.change(booking, { status: 'no_show' });
      }
    }
  }
}
