// From the rows of a table to the bookings that they ask for.
import type { ImportField, RowReport } from '@slotlock/core/contract/exchange';
import { unguardFormula } from '@slotlock/core/exchange/csv';
import { isOurId, type Planner, type RowDetails } from '../planner.ts';
import { FileProblem, quote, rejectRow } from '../problem.ts';
import { tidy } from '../words.ts';
import { ianaZoneOf } from '../zones.ts';
import { ORDER_WORDS, settleDateOrder } from './date-order.ts';
import type { DateOrder } from './dates.ts';
import type { Row, Sheet } from './header.ts';
import { findLayout, type Layout } from './layout.ts';
import { readSpan } from './span.ts';

type CellReader = (field: ImportField) => string | undefined;

const TIME_FIELDS = ['start', 'end', 'startDate', 'endDate'] as const;

const STATUSES = {
  confirmed:
    /^(confirmed|booked|reserved|approved|accepted|active|ok|yes|paid|unpaid|complete|completed|done|finished|attended|checked ?(in|out)|scheduled|busy|tentative)$/,
  pending: /^(pending|requested|(awaiting|pending) approval)$/,
  over: /^(cancell?ed|rejected|declined|denied|deleted|void|refunded|expired|held|no ?show)$/,
};

function readStatus(text = 'confirmed'): keyof typeof STATUSES {
  const word = tidy(text).replace(/[-_]/g, ' ');
  for (const status of ['confirmed', 'pending', 'over'] as const) {
    if (STATUSES[status].test(word)) return status;
  }
  rejectRow(`The status ${quote(text)} is not known. Write confirmed, pending or cancelled.`);
}

function readCount(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  // Neither 1.000 nor 1,000 is taken: each is one in some countries and a thousand in others.
  const number = tidy(text).replace(/[.,]00?$/, '');
  const count = /^\d+$|^\d(\.\d+)?e\+?\d+$/.test(number) ? Number(number) : NaN;
  if (Number.isSafeInteger(count) && count > 0) return count;
  rejectRow(`The ${name} must be a whole number of 1 or more, not ${quote(text)}.`);
}

function readMetadata(text: string | undefined): unknown {
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    rejectRow('The metadata is not JSON.');
  }
}

function readDetails(cell: CellReader): RowDetails {
  return {
    title: cell('title'),
    units: readCount('units', cell('units')),
    customerId: cell('customerId'),
    bookingId: cell('bookingId'),
    groupId: cell('groupId'),
    block: /^(true|yes|1)$/i.test(cell('block') ?? '') || undefined,
    metadata: readMetadata(cell('metadata')),
  };
}

/** A header such as "Start (UTC)" gives the zone of its column. */
function zoneOfHeader(header = '', chosenZone: string | undefined): string | undefined {
  const remark = /[([](.*)[)\]]/.exec(header)?.[1] ?? /utc$/i.exec(header)?.[0] ?? '';
  const zone = ianaZoneOf(remark);
  if (zone || chosenZone || !/^([A-Z]{1,4}T|(UTC|GMT)? ?[+-][\d:]+)$/.test(remark)) return zone;
  throw new FileProblem('timeZone', `The zone in the header ${quote(header)} could be several.`);
}

function cellsOf({ cells }: Row, { columns }: Layout): CellReader {
  const raw = (field: ImportField): string => cells[columns[field] ?? -1] ?? '';
  const isExported = isOurId(raw('bookingId'));
  return (field) => {
    const text = isExported ? raw(field) : raw(field).replaceAll('\0', '').trim().normalize();
    return unguardFormula(text) || undefined;
  };
}

function planRow(
  row: Row,
  { layout, dateOrder }: { layout: Layout; dateOrder: DateOrder | undefined },
  planner: Planner,
  known: Partial<RowReport>,
): void {
  const { line, cells } = row;
  const { headers, columns } = layout;
  if (cells.slice(headers.length).some(Boolean)) {
    rejectRow('It has more values than the header. Put quotes around any that holds a separator.');
  }
  const cell = cellsOf(row, layout);
  if (!TIME_FIELDS.some((field) => /\d/.test(cell(field) ?? ''))) {
    const text = quote(cells.filter(Boolean).join(', '));
    rejectRow(`${text} has no date or time. If it is a total or a remark, nothing is lost.`);
  }
  const status = readStatus(cell('status'));
  if (status === 'over') return planner.note('Bookings that hold no time were left out.', line);

  const zoneName = cell('timeZone');
  const timeZone = zoneName && ianaZoneOf(zoneName);
  if (zoneName && !timeZone) rejectRow(`${quote(zoneName)} is not a zone such as Europe/Berlin.`);
  const capacity = readCount('capacity', cell('resourceCapacity'));
  const mention = { id: cell('resourceId'), name: cell('resource'), timeZone, capacity };
  const resource = planner.resources.find(mention);
  known.resourceId = resource.id;

  const header = (field: ImportField): string | undefined => headers[columns[field] ?? -1];
  const namedZone = timeZone ?? planner.options.timeZone;
  const span = readSpan({
    cell,
    header,
    dateOrder,
    zone: (side) =>
      zoneOfHeader(header(side) ?? header(`${side}Date`), namedZone) ??
      zoneOfHeader(header('start'), namedZone) ??
      timeZone ??
      planner.wallZone(resource, line),
    note: (message) => planner.note(message, line),
  });
  planner.add(line, resource, span, {
    ...readDetails(cell),
    pending: status === 'pending' || undefined,
  });
}

export function planTable(sheets: Sheet[], planner: Planner): void {
  const layout = findLayout(sheets, planner);
  const { columns, rows } = layout;
  const dateColumns = TIME_FIELDS.flatMap((field) => columns[field] ?? []);
  let { dateOrder } = planner.options;
  if (!dateOrder) {
    dateOrder = settleDateOrder(rows, dateColumns);
    if (dateOrder) planner.note(`Dates were read as ${ORDER_WORDS[dateOrder]}.`);
  }
  for (const { cells } of rows) {
    planner.resources.idsInFile.add(cells[columns.resourceId ?? -1] ?? '');
  }
  for (const row of rows) {
    planner.attempt(row.line, (known) => planRow(row, { layout, dateOrder }, planner, known));
  }
}
