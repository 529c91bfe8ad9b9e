import type { Resource } from '@slotlock/client';
import { useVenue } from '../backend/venue.ts';
import { oneOf, useAddress } from '../lib/address.ts';
import { MINUTE_MS, dateOf, isDate, mondayOf } from '../lib/time.ts';
import { useNow } from '../lib/use-now.ts';

const HOURS_PIXELS = 64;
export const COLUMN_PIXELS = { day: 140, week: 76 };

/** What the calendar shows, as the address says. */
export interface CalendarView {
  mode: 'day' | 'week';
  zone: string;
  date: string;
  firstDate: string;
  days: number;
  /** The resources of the zone, those of them that were picked, and the page of those on screen. */
  offered: Resource[];
  pickedIds: string[];
  total: number;
  firstIndex: number;
  perPage: number;
  columns: Resource[];
}

/** A page holds what fits the width, unless resources are picked by hand or a size is chosen. */
const MOST_PICKED = 12;
/** A week has seven columns to a resource, and the grid slows with every column. */
export const PAGE_SIZES = { day: ['12', '25', '50'], week: ['3', '6', '12'] };

export function useCalendarView(widthPixels: number): CalendarView {
  const venue = useVenue();
  const address = useAddress();
  // A desk that is left open overnight moves on to the new day.
  const nowMs = useNow(MINUTE_MS);
  const mode = address.view === 'week' ? 'week' : 'day';
  const days = mode === 'week' ? 7 : 1;
  const picked = (address.resources ?? '').split(',').flatMap((id) => venue.find(id) ?? []);
  // A grid has one clock, so resources in different zones are shown apart.
  const zone = picked[0]?.timeZone ?? oneOf(address.zone, venue.zones) ?? venue.zone;
  const offered = venue.resources.filter(
    (one) => one.timeZone === zone && (!one.archived || picked.includes(one)),
  );
  const pickedHere = offered.filter((one) => picked.includes(one));
  const listed = pickedHere.length ? pickedHere : offered;

  const fitting = Math.max(
    Math.floor((widthPixels - HOURS_PIXELS) / COLUMN_PIXELS[mode] / days),
    1,
  );
  const perPage = Number(
    oneOf(address.show, PAGE_SIZES[mode]) ?? Math.max(fitting, pickedHere.length ? MOST_PICKED : 0),
  );
  const lastPage = Math.ceil(listed.length / perPage);
  const firstIndex =
    (Math.max(Math.min(Math.trunc(Number(address.page)) || 1, lastPage), 1) - 1) * perPage;
  const date = address.date && isDate(address.date) ? address.date : dateOf(nowMs, zone);
  return {
    mode,
    zone,
    date,
    firstDate: mode === 'week' ? mondayOf(date) : date,
    days,
    offered,
    pickedIds: pickedHere.map(({ id }) => id),
    total: listed.length,
    firstIndex,
    perPage,
    columns: listed.slice(firstIndex, firstIndex + perPage),
  };
}
