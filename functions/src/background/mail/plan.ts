// Which events a customer hears of by mail.
import { derivedId, statusOf } from '@slotlock/core';
import type { BookingStatus, EventType, StoredBooking, StoredEvent } from '@slotlock/core';
import { newItem, type NewItem } from '../queue/item.ts';

export interface Notice {
  subject: string;
  opening: string;
  /** The mail is true, and so is sent, only while the booking has one of these. */
  statuses: BookingStatus[];
  calendar?: 'PUBLISH' | 'CANCEL';
}

export const NOTICES: Partial<Record<EventType, Notice>> = {
  'booking.confirmed': {
    subject: 'Confirmed',
    opening: 'Your booking is confirmed.',
    statuses: ['confirmed'],
    calendar: 'PUBLISH',
  },
  'booking.requested': {
    subject: 'Requested',
    opening: 'We have your request, and will write again once it is reviewed.',
    statuses: ['pending'],
  },
  'booking.moved': {
    subject: 'Changed',
    opening: 'Your booking has changed. It is now:',
    statuses: ['confirmed', 'pending'],
    calendar: 'PUBLISH',
  },
  'booking.cancelled': {
    subject: 'Cancelled',
    opening: 'Your booking is cancelled.',
    statuses: ['cancelled'],
    calendar: 'CANCEL',
  },
  'booking.rejected': {
    subject: 'Declined',
    opening: 'Your request was declined.',
    statuses: ['rejected'],
    calendar: 'CANCEL',
  },
  'booking.offered': {
    subject: 'Now free',
    opening: 'The time that you were waiting for is free, and is being held for you.',
    statuses: ['held'],
  },
  'booking.reminder': {
    subject: 'Reminder',
    opening: 'Your booking is coming up.',
    statuses: ['confirmed'],
  },
};

export const isCreation = (event: StoredEvent): boolean => event.revision === undefined;

/** One request makes or cancels a whole series or basket, which then gets one mail. */
export const mayShareMail = (event: StoredEvent): boolean =>
  isCreation(event) || event.type === 'booking.cancelled';

/** Asked again just before sending, since the booking may have changed while the mail waited. */
export function isWorthMail(event: StoredEvent, booking: StoredBooking, nowMs: number): boolean {
  if (!NOTICES[event.type]?.statuses.includes(statusOf(booking, nowMs))) return false;
  if (booking.block || booking.endMs <= nowMs) return false;
  // An import is no news to anyone.
  if (booking.uncharged && isCreation(event)) return false;
  if (event.type === 'booking.cancelled') return event.changes?.status?.from !== 'held';
  if (event.type !== 'booking.reminder') return true;
  return booking.revision === event.revision && nowMs < booking.startMs;
}

export function mailsFor(event: StoredEvent, booking: StoredBooking, nowMs: number): NewItem[] {
  if (!isWorthMail(event, booking, nowMs)) return [];
  const { id: eventId, type, createdAt } = event;
  const { id: bookingId, groupId, customerId } = booking;
  const id =
    groupId && mayShareMail(event)
      ? derivedId(groupId, `mail-${type}-${createdAt}-${customerId}`)
      : derivedId(eventId, 'mail');
  return [newItem('mails', id, nowMs, { type, eventId, bookingId })];
}
