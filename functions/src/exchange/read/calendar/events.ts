// From the events of a calendar to the bookings that they ask for.
import type { RowReport } from '@slotlock/core/contract/exchange';
import { bookingIdOfUid } from '@slotlock/core/exchange/calendar';
import { EXPORT_PROPERTY, exportedDetails } from '@slotlock/core/exchange/export';
import type { ExportedDetails } from '@slotlock/core/exchange/export';
import type { Planner } from '../planner.ts';
import { FileProblem, rejectRow } from '../problem.ts';
import { ianaZoneOf } from '../zones.ts';
import { clockOfZone, clocksOf, type Clock } from './clocks.ts';
import { propertyOf, readCalendars, textOf, type Component } from './components.ts';
import { occurrencesOf, type Timing } from './occurrences.ts';
import { readTime } from './values.ts';

interface Calendar {
  /** Its X-WR-TIMEZONE. */
  zone: string | undefined;
  /** The first that an event names. */
  usualZone: string | undefined;
  clockOf(zoneName: string): Clock;
  /** METHOD:CANCEL, as in the attachment of a cancellation. */
  cancelsAll: boolean;
}

/** The events that share a UID. */
interface Series {
  master?: Component;
  replacements: Component[];
}

const uidOf = (event: Component): string => textOf(event, 'UID') ?? `\n${event.line}`;
const sequenceOf = (event: Component): number => Number(textOf(event, 'SEQUENCE')) || 0;

function isCancelled(event: Component | undefined): boolean {
  return event !== undefined && /^CANCELL?ED$/i.test(textOf(event, 'STATUS') ?? '');
}

/** Leaves out an event when the file also has a later version of it. */
function latestVersions(events: Component[], planner: Planner): Component[] {
  const keyOf = (event: Component): string => `${uidOf(event)}\n${textOf(event, 'RECURRENCE-ID')}`;
  const latest = new Map<string, number>();
  for (const event of events) {
    latest.set(keyOf(event), Math.max(latest.get(keyOf(event)) ?? 0, sequenceOf(event)));
  }
  return events.filter((event) => {
    const isOutdated = sequenceOf(event) < (latest.get(keyOf(event)) ?? 0);
    if (isOutdated) planner.note('Earlier versions of an event were left out.', event.line);
    return !isOutdated;
  });
}

function groupByUid(events: Component[]): Map<string, Series> {
  const groups = new Map<string, Series>();
  for (const event of events) {
    const series = groups.get(uidOf(event)) ?? { replacements: [] };
    groups.set(uidOf(event), series);
    if (propertyOf(event, 'RECURRENCE-ID')) series.replacements.push(event);
    else series.master = event;
  }
  return groups;
}

function readExported(event: Component): ExportedDetails | undefined {
  const json = textOf(event, EXPORT_PROPERTY);
  try {
    return json === undefined ? undefined : exportedDetails.parse(JSON.parse(json));
  } catch {
    rejectRow(`Its ${EXPORT_PROPERTY} is damaged.`);
  }
}

function planEvent(
  event: Component,
  { series, calendar }: { series: Series; calendar: Calendar },
  planner: Planner,
  known: Partial<RowReport>,
): void {
  const { line, damagedLine } = event;
  const { master = event, replacements } = series;
  if (calendar.cancelsAll || isCancelled(event) || isCancelled(master)) {
    return planner.note('Cancelled events were left out.', line);
  }
  if (damagedLine) rejectRow(`Line ${damagedLine} is not a valid iCalendar property.`);
  const replaced = event === master ? replacements : [event];
  const recurrenceIds = replaced.flatMap((one) => propertyOf(one, 'RECURRENCE-ID') ?? []);
  if (recurrenceIds.some(({ parameters }) => parameters.RANGE)) {
    rejectRow('RANGE=THISANDFUTURE is not supported. Split the series in two.');
  }

  const start = readTime(propertyOf(event, 'DTSTART') ?? rejectRow('It has no DTSTART.'));
  const inherited = (name: string): string | undefined =>
    (textOf(event, name) ?? textOf(master, name))?.normalize();
  const exported = readExported(event);
  const eventZone = start.zoneName === 'UTC' ? undefined : ianaZoneOf(start.zoneName ?? '');
  if (exported) planner.resources.idsInFile.add(exported.resource.id);
  const resource = planner.resources.find({
    name: inherited('LOCATION'),
    timeZone: calendar.zone ?? eventZone ?? calendar.usualZone,
    ...exported?.resource,
  });
  known.resourceId = resource.id;

  // A whole day is the resource's own, wherever the calendar was kept.
  const floatingZone = start.isDate ? undefined : calendar.zone;
  const clock = start.zoneName
    ? calendar.clockOf(start.zoneName)
    : clockOfZone(planner.wallZone(resource, line, floatingZone));
  const instantOf: Timing['instantOf'] = ({ zoneName, wallMs }) =>
    (zoneName ? calendar.clockOf(zoneName) : clock)(wallMs);
  const spans = occurrencesOf(event, recurrenceIds, { start, clock, instantOf }, planner);

  const bookingId = spans.length === 1 ? bookingIdOfUid(uidOf(event)) : undefined;
  const details = { ...(exported?.booking ?? { title: inherited('SUMMARY') }), bookingId };
  const [startExtraMs, endExtraMs] = exported?.milliseconds ?? [0, 0];
  for (const { startMs, endMs } of spans) {
    const span = { startMs: startMs + startExtraMs, endMs: endMs + endExtraMs };
    planner.add(line, resource, span, details);
  }
}

function firstZoneOf(events: Component[]): string | undefined {
  const names = events.flatMap((event) => propertyOf(event, 'DTSTART')?.parameters.TZID ?? []);
  return names.map(ianaZoneOf).find(Boolean);
}

export function planCalendar(text: string, planner: Planner): void {
  let eventCount = 0;
  for (const component of readCalendars(text, planner.limits)) {
    const all = component.children.filter(({ name }) => name === 'VEVENT');
    const calendar = {
      zone: ianaZoneOf(textOf(component, 'X-WR-TIMEZONE') ?? ''),
      usualZone: firstZoneOf(all),
      clockOf: clocksOf(component),
      cancelsAll: textOf(component, 'METHOD')?.toUpperCase() === 'CANCEL',
    };
    const events = latestVersions(all, planner);
    const groups = groupByUid(events);
    for (const event of events) {
      const group = groups.get(uidOf(event)) ?? { replacements: [] };
      // Some programs give unrelated events one UID.
      const series = propertyOf(event, 'RECURRENCE-ID') ? group : { ...group, master: event };
      planner.attempt(event.line, (known) =>
        planEvent(event, { series, calendar }, planner, known),
      );
    }
    eventCount += all.length;
  }
  if (eventCount === 0) throw new FileProblem('file', 'The calendar has no events.');
}
