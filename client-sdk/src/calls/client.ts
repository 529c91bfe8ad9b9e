import type { ResultOf } from '@slotlock/core/contract/callables';
import type { Booking, Entry, Resource, Slot, WaitlistEntry } from '@slotlock/core/contract/shapes';
import type { FirebaseApp } from 'firebase/app';
import {
  buildTransaction,
  type TransactionBuilder,
  type TransactionOptions,
} from '../transaction.ts';
import { backOffice, type BackOffice } from './back-office.ts';
import type { AvailabilityRequest, BookingRequest } from './input.ts';
import { methodsOf, type ById, type ListMethod, type Method } from './methods.ts';
import { createCall, type Call, type CallOptions, type ClientOptions } from './transport.ts';
import { restoredUser } from './user.ts';

export interface BookingCalls {
  /** Books one resource, or any free member of a pool. */
  create(request: BookingRequest, options?: CallOptions): Promise<Booking>;
  /** Books a basket of items, all or none. */
  createMany: Method<'createBookings', Booking[]>;
  /** Books every date of an RFC 5545 rule. */
  createSeries: Method<'createSeries'>;
  /** Staff: closes a whole resource for a span. */
  block: Method<'createBlock', Booking>;
  /** Turns a hold into a booking, and charges for it. */
  confirm: ById<Booking>;
  /** Cancels and refunds a booking, or with `scope` more of its series or basket. */
  cancel: Method<'cancelBooking'>;
  /** Moves a booking, and settles the difference in price. */
  reschedule: Method<'rescheduleBooking', Booking>;
  /** Staff: approves or rejects a pending booking. */
  review: Method<'reviewBooking', Booking>;
  checkIn: ById<Booking>;
  /** Staff: releases a started booking that nobody came to. */
  markNoShow: ById<Booking>;
  get: ById<Booking>;
  /** Finds a booking by its ten-character code. */
  getByCode: ById<Booking>;
  /** Who changed a booking, what and when, oldest first. */
  history: ById<ResultOf<'getBookingHistory'>['history']>;
  /** Customers see their own, and staff everyone's. */
  list: ListMethod<'listBookings', Booking>;
}

export interface ResourceCalls {
  /** Admin: creates a resource, or replaces all its settings. */
  save: Method<'saveResource', Resource>;
  list: ListMethod<'listResources', Resource>;
}

export interface WalletCalls {
  /** The caller's own, unless staff name another. */
  balance(customerId?: string, options?: CallOptions): Promise<number>;
  /** A balance with its ledger, newest first. */
  account: ListMethod<'getAccount', Entry>;
  /** Admin: adds to a customer's credit, or takes from it. */
  adjust: Method<'adjustBalance'>;
  transfer: Method<'transferCredit'>;
}

export interface WaitlistCalls {
  join: Method<'joinWaitlist', WaitlistEntry>;
  leave: ById<WaitlistEntry>;
  list: ListMethod<'listWaitlist', WaitlistEntry>;
}

/** Everything that needs no Firestore on the device. */
export interface CallableClient extends BackOffice {
  readonly app: FirebaseApp;
  /** Any callable by name, with its whole result: `client.call('getBooking', { code })`. */
  call: Call;
  bookings: BookingCalls;
  resources: ResourceCalls;
  wallet: WalletCalls;
  waitlist: WaitlistCalls;
  /** The free slots of a resource or a pool, in time order. */
  availability(request: AvailabilityRequest, options?: CallOptions): Promise<Slot[]>;
  /**
   * Reads, then commits commands all or none. Both steps run again if what was read has changed.
   *
   * ```ts
   * await client
   *   .transaction()
   *   .read(($) => $.booking(bookingId))
   *   .write(($) => [$.cancel({ bookingId }), $.transfer({ toCustomerId, amount: $.result.paid })]);
   * ```
   */
  transaction(options?: TransactionOptions): TransactionBuilder;
}

/** A client that only calls callables, through the app's own Auth and Functions. */
export function createCallableClient(
  app: FirebaseApp,
  options: ClientOptions = {},
): CallableClient {
  if (!app?.options) throw new TypeError('A client needs the app that initializeApp returned.');
  const call = createCall(app, options);
  const { whole, part, byId, list } = methodsOf(call);
  const signedInUid = async (): Promise<string> => (await restoredUser(app)).uid;
  return {
    app,
    call,
    bookings: {
      create: part('createBooking', 'booking'),
      createMany: part('createBookings', 'bookings'),
      createSeries: whole('createSeries'),
      block: part('createBlock', 'booking'),
      confirm: byId('confirmBooking', 'bookingId', 'booking'),
      cancel: whole('cancelBooking'),
      reschedule: part('rescheduleBooking', 'booking'),
      review: part('reviewBooking', 'booking'),
      checkIn: byId('checkInBooking', 'bookingId', 'booking'),
      markNoShow: byId('markNoShow', 'bookingId', 'booking'),
      get: byId('getBooking', 'bookingId', 'booking'),
      getByCode: byId('getBooking', 'code', 'booking'),
      history: byId('getBookingHistory', 'bookingId', 'history'),
      list: list('listBookings', (page) => page.bookings),
    },
    resources: {
      save: part('saveResource', 'resource'),
      list: list('listResources', (page) => page.resources),
    },
    wallet: {
      balance: (customerId, callOptions) =>
        part('getAccount', 'balance')({ customerId, limit: 1 }, callOptions),
      account: list('getAccount', (page) => page.entries),
      adjust: whole('adjustBalance'),
      transfer: whole('transferCredit'),
    },
    waitlist: {
      join: part('joinWaitlist', 'entry'),
      leave: byId('leaveWaitlist', 'entryId', 'entry'),
      list: list('listWaitlist', (page) => page.entries),
    },
    ...backOffice(call),
    availability: part('getAvailability', 'slots'),
    transaction: (transactionOptions = {}) =>
      buildTransaction(call, signedInUid, transactionOptions),
  };
}
