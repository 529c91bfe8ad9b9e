import type { Resource } from '@slotlock/client';
import { WEEKDAYS } from '@slotlock/client/helpers';
import { WEEKDAY_NAMES } from '../lib/time.ts';
import { formatNumber } from '../lib/words.ts';

/** Such as "Mon–Fri 09:00–17:00; Sat 10:00–14:00". */
export function summariseHours({ hours }: Resource): string {
  if (!hours) return 'Always open';
  const days = WEEKDAYS.map((day) =>
    (hours[day] ?? []).map(({ from, to }) => `${from}–${to}`).join(', '),
  );
  const short = (index: number) => WEEKDAY_NAMES[index]?.slice(0, 3);
  const runs = days.flatMap((times, first) => {
    if (!times || times === days[first - 1]) return [];
    let last = first;
    while (days[last + 1] === times) last++;
    return `${short(first)}${last > first ? `–${short(last)}` : ''} ${times}`;
  });
  return runs.join('; ') || 'Closed';
}

export function summarisePrice({ pricePerBooking, pricePerHour }: Resource): string {
  const parts = [
    pricePerBooking && `${formatNumber(pricePerBooking)} a booking`,
    pricePerHour && `${formatNumber(pricePerHour)} an hour`,
  ];
  return parts.filter(Boolean).join(' + ') || 'No charge';
}
