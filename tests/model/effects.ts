// What each callable does to the model. Of the real answer, only new ids and a pool's choice are used.
import { DAY, Refused, isLive, priceOf, refuseIf } from './model.ts';

const spanOf = ({ start, end }) => ({ start: Date.parse(start), end: Date.parse(end) });

function find(model, who, bookingId) {
  const booking = model.state.bookings.find(({ id }) => id === bookingId);
  refuseIf({ not_found: !who.role && booking.customerId !== who.uid });
  return booking;
}

function findLive(model, who, bookingId) {
  const booking = find(model, who, bookingId);
  refuseIf({ hold_expired: booking.status === 'expired' });
  refuseIf({ wrong_status: !isLive(booking) });
  return booking;
}

function book(model, who, item, made, more) {
  const { customerId = who.uid, units = 1, hold, override } = item;
  const wanted = { id: made?.id, customerId, units, hold, override, ...spanOf(item), ...more };
  if (!item.pool) return model.book({ ...wanted, resourceId: item.resourceId });

  const members = Object.values(model.state.resources).filter(({ pool }) => pool === item.pool);
  const reasons = [];
  for (const { id } of members.filter(({ id }) => !made || id === made.resourceId)) {
    const against = model.attempt(() => model.book({ ...wanted, resourceId: id }));
    if (against.length === 0) return;
    reasons.push(...against);
  }
  throw new Refused(reasons);
}

function cancel(model, who, { bookingId, fullRefund }) {
  if (find(model, who, bookingId).status === 'cancelled') return;
  const booking = findLive(model, who, bookingId);
  refuseIf({
    in_the_past: !who.role && booking.status === 'confirmed' && booking.end <= model.now,
  });
  model.change(booking, {
    status: 'cancelled',
    paid: fullRefund ? 0 : model.costOfCancelling(booking),
  });
}

/** Takes a booking off its time, and gives the step that puts it on the new one. */
function lift(model, who, move) {
  const booking = findLive(model, who, move.bookingId);
  const override = move.override || booking.block;
  refuseIf({ in_the_past: booking.start < model.now && !override });
  const lateFee = override ? booking.lateFee : model.costOfCancelling(booking);
  const isHold = booking.status === 'held';
  booking.status = 'lifted';
  return () => {
    const moved = {
      ...booking,
      ...spanOf(move),
      resourceId: move.resourceId ?? booking.resourceId,
    };
    model.checkAdmitted(moved, override);
    const resource = model.resourceOf(moved);
    const price = booking.block ? 0 : priceOf(resource, moved);
    model.change(find(model, who, move.bookingId), {
      ...moved,
      status: isHold ? 'held' : resource.needsApproval && !override ? 'pending' : 'confirmed',
      price,
      paid: isHold ? 0 : Math.max(price, lateFee),
      lateFee,
      override,
      checkedIn: booking.checkedIn && moved.start === booking.start,
    });
  };
}

function transfer(model, who, { toCustomerId, amount }) {
  model.pay(who.uid, amount);
  model.pay(toCustomerId, -amount);
}

export const EFFECTS = {
  createBooking: (model, who, request, answer) => book(model, who, request, answer?.booking),

  createBookings(model, who, { key, items }, answer) {
    items.forEach((item, i) => book(model, who, item, answer?.bookings[i], { group: key }));
  },

  createSeries(model, who, request, answer) {
    const [, frequency, count] = /FREQ=(\w+);COUNT=(\d+)/.exec(request.rrule);
    const first = spanOf(request);
    const reasons = [];
    let made = 0;
    for (let date = 0; date < count; date++) {
      const shift = date * { HOURLY: DAY / 24, DAILY: DAY }[frequency];
      const more = { start: first.start + shift, end: first.end + shift, group: request.key };
      const against = model.attempt(() => book(model, who, request, answer?.bookings[made], more));
      const endsSeries = ['insufficient_funds', 'limit_exceeded'].includes(against[0]);
      if (against.length === 0) made++;
      else if (request.onConflict !== 'skip' || endsSeries) throw new Refused(against);
      reasons.push(...against);
    }
    if (made === 0) throw new Refused(reasons);
  },

  createBlock: (model, who, request, answer) =>
    book(model, who, { ...request, override: true }, answer?.booking, { block: true }),

  confirmBooking(model, who, { bookingId }) {
    const booking = findLive(model, who, bookingId);
    if (booking.status !== 'held') return;
    const waits = model.resourceOf(booking).needsApproval && !booking.override;
    model.change(booking, { status: waits ? 'pending' : 'confirmed', paid: booking.price });
  },

  cancelBooking(model, who, request) {
    if (request.scope === 'this') return cancel(model, who, request);
    const named = find(model, who, request.bookingId);
    model.state.bookings
      .filter((one) => one === named || (named.group && one.group === named.group))
      .filter((one) => isLive(one) && one.end > model.now)
      .filter((one) => request.scope === 'all' || one.start >= named.start)
      .forEach(({ id }) => cancel(model, who, { ...request, bookingId: id }));
  },

  rescheduleBooking: (model, who, request) => lift(model, who, request)(),

  reviewBooking(model, who, { bookingId, approve }) {
    const booking = find(model, who, bookingId);
    const verdict = approve ? { status: 'confirmed' } : { status: 'rejected', paid: 0 };
    if (booking.status === verdict.status) return;
    refuseIf({ wrong_status: booking.status !== 'pending' });
    model.change(booking, verdict);
  },

  checkInBooking(model, who, { bookingId }) {
    const booking = find(model, who, bookingId);
    refuseIf({ wrong_status: booking.status !== 'confirmed' });
    if (booking.checkedIn) return;
    refuseIf({
      in_the_past: !who.role && model.now >= booking.end,
      not_started: !who.role && model.now < booking.start - DAY / 24,
    });
    model.change(booking, { checkedIn: true });
  },

  markNoShow(model, who, { bookingId }) {
    const booking = find(model, who, bookingId);
    if (booking.status === 'no_show') return;
    refuseIf({
      wrong_status: booking.status !== 'confirmed' || booking.checkedIn || booking.block,
      not_started: model.now < booking.start,
    });
    model.change(booking, { status: 'no_show' });
  },

  joinWaitlist(model, who, request, answer) {
    const { resourceId, units } = request;
    const entry = {
      id: answer?.entry.id,
      resourceId,
      customerId: who.uid,
      units,
      ...spanOf(request),
    };
    refuseIf({
      ...model.brokenTerms(entry),
      invalid_input: units > model.resourceOf(entry).capacity,
    });
    model.state.waitlist.push({ ...entry, status: 'waiting' });
  },

  leaveWaitlist(model, who, { entryId }) {
    const entry = model.state.waitlist.find(({ id }) => id === entryId);
    refuseIf({ not_found: !who.role && entry.customerId !== who.uid });
    entry.status = 'left';
    const offer = model.state.bookings.find((one) => one.entryId === entryId);
    if (offer?.status === 'held') model.change(offer, { status: 'cancelled' });
  },

  adjustBalance: (model, _who, { customerId, amount }) => model.pay(customerId, -amount),

  transferCredit: transfer,

  commitTransaction(model, who, { readBookings, commands }, answer) {
    for (const { bookingId, revision } of readBookings) {
      refuseIf({ stale_read: find(model, who, bookingId).revision !== revision });
    }
    const landings = commands.map((command) => {
      if (command.type === 'cancel') cancel(model, who, command);
      return command.type === 'move' ? lift(model, who, command) : undefined;
    });
    commands.forEach((command, index) => {
      landings[index]?.();
      if (command.type === 'book') book(model, who, command, answer?.bookings[index]);
      if (command.type === 'transfer') transfer(model, who, command);
    });
  },

  saveResource(model, _who, settings) {
    const peak = model.peak(settings.id, model.now, Infinity, settings.capacity);
    const isLower = settings.capacity < model.state.resources[settings.id].capacity;
    refuseIf({ capacity_in_use: isLower && peak > settings.capacity });
    model.state.resources[settings.id] = settings;
  },
};
