// The words of a mail. A title or a name is anybody's text, so it is kept to one line and escaped.
import {
  bookingCode,
  presentBooking,
  type StoredBooking,
  type StoredResource,
} from '@slotlock/core';
import { writeCalendar } from '@slotlock/core/exchange/calendar';
import type { SendMailOptions } from 'nodemailer';
import type { Notice } from './plan.ts';

interface Entry {
  booking: StoredBooking;
  resource: StoredResource;
}

export interface Letter {
  to: string;
  notice: Notice;
  entries: [Entry, ...Entry[]];
}

const SUBJECT_NAME_CHARACTERS = 80;

const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}\s]+/gu, ' ').trim();

const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const dateFormats = new Map<string, Intl.DateTimeFormat>();

/** `Tue 13 May 2031` and `10:00`, put together by hand because punctuation differs by runtime. */
function localTime(ms: number, timeZone: string): { date: string; time: string } {
  const format =
    dateFormats.get(timeZone) ??
    new Intl.DateTimeFormat('en-US', {
      timeZone,
      weekday: 'short',
      day: 'numeric',
      month: 'short',
      year: 'numeric',
      hour: '2-digit',
      minute: '2-digit',
      hourCycle: 'h23',
    });
  dateFormats.set(timeZone, format);
  const part = Object.fromEntries(format.formatToParts(ms).map(({ type, value }) => [type, value]));
  return {
    date: `${part.weekday} ${part.day} ${part.month} ${part.year}`,
    time: `${part.hour}:${part.minute}`,
  };
}

function describeTime(ms: number, timeZone: string): string {
  const { date, time } = localTime(ms, timeZone);
  return `${date}, ${time}`;
}

function linesOf({ booking, resource }: Entry): string[] {
  const { title, startMs, endMs, units, paid, refunded, holdExpiresAt, status } = booking;
  const { name, timeZone } = resource;
  const end = localTime(endMs, timeZone);
  const until =
    end.date === localTime(startMs, timeZone).date ? end.time : describeTime(endMs, timeZone);
  const lines = [
    title && `Title: ${title}`,
    `Where: ${name}`,
    `When: ${describeTime(startMs, timeZone)} to ${until} (${timeZone})`,
    units > 1 && `Places: ${units}`,
    status === 'pending' && 'Status: waiting for approval',
    status === 'held' && booking.price > 0 && `Credits to pay: ${booking.price}`,
    paid > 0 && `Credits paid: ${paid}`,
    refunded && `Credits refunded: ${refunded}`,
    holdExpiresAt && `Confirm by: ${describeTime(holdExpiresAt, timeZone)}`,
    `Code: ${bookingCode(booking.id)}`,
  ];
  return lines.flatMap((line) => (line ? oneLine(line) : []));
}

function subjectOf({ notice, entries }: Letter): string {
  const [{ booking, resource }, ...others] = entries;
  const name = [...(oneLine(booking.title ?? '') || oneLine(resource.name))]
    .slice(0, SUBJECT_NAME_CHARACTERS)
    .join('')
    // Mail programs would decode this as an RFC 2047 word, which can hold a line break.
    .replaceAll('=?', '= ?');
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  return `${notice.subject}: ${name}, ${describeTime(booking.startMs, resource.timeZone)}${more}`;
}

export function compose(letter: Letter, nowMs: number): SendMailOptions {
  const { to, notice, entries } = letter;
  const paragraphs = [[notice.opening], ...entries.map(linesOf)];
  const events = entries.map(({ booking, resource }) => ({
    booking: presentBooking(booking, nowMs),
    resourceName: resource.name,
  }));
  const method = notice.calendar;
  return {
    // As an object, the address is not parsed as a list.
    to: { name: '', address: to },
    subject: subjectOf(letter),
    text: paragraphs.map((lines) => `${lines.join('\n')}\n`).join('\n'),
    html: paragraphs.map((lines) => `<p>${lines.map(escapeHtml).join('<br>')}</p>`).join('\n'),
    attachments: method && [
      {
        filename: 'booking.ics',
        contentType: `text/calendar; charset=utf-8; method=${method}`,
        content: writeCalendar(events, nowMs, { method }),
      },
    ],
  };
}
