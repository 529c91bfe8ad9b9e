// Finding a table's header, and which column holds what.
import {
  IMPORT_FIELDS,
  type ImportField,
  type ImportOptions,
} from '@slotlock/core/contract/exchange';
import { lettersOf } from '../words.ts';

export interface Row {
  line: number;
  cells: string[];
}

/** Empty rows are left out. */
export interface Sheet {
  name?: string;
  rows: Row[];
}

/** Positions from 0. */
export type Columns = Partial<Record<ImportField, number>>;

/** How far down a header may be. */
export const HEADER_SEARCH_ROWS = 50;

const START = 'start from begin starts begins beginning checkin arrival von beginn debut inicio';
const END = 'end until to till ends finish stop checkout departure bis ende fin';

const spellings = (words: string, ...forms: string[]): string =>
  forms.flatMap((form) => words.split(' ').map((word) => form.replace('*', word))).join(' ');

const PLACES =
  'resource room court desk space studio table hall pitch lane seat bay machine equipment vehicle asset facility raum salle sala location venue place';

/** Best first. With both "Start" and "Start time", the first falls to `startDate`. */
const SYNONYMS: Record<ImportField, string> = {
  resource: `${spellings(PLACES, '*name', '*', '*number', '*no')} meetingroom ressource where`,
  resourceId: spellings(PLACES, '*id'),
  start: `${spellings(START, '*datetime', '*dateandtime', '*time', 'time*', '*at', '*', '*utc', 'booking*')} dtstart startzeit datetime time times timeslot when`,
  end: `${spellings(END, '*datetime', '*dateandtime', '*time', 'time*', '*at', '*', '*utc', 'booking*')} dtend endzeit`,
  startDate: `${spellings(START, '*date', 'date*')} date eventdate datum fecha bookingdate day ${START}`,
  endDate: `${spellings(END, '*date', 'date*')} ${END}`,
  duration:
    'duration durationminutes durationmins durationmin durationhours length minutes mins hours dauer',
  timeZone: 'timezone tz tzid',
  title:
    'title subject summary event eventname eventtitle purpose titel titre titulo description name customer customername bookedby guest notes note comment',
  units: 'units quantity qty',
  status: 'status bookingstatus',
  customerId: 'customerid',
  bookingId: 'bookingid',
  groupId: 'groupid',
  block: 'isblock',
  metadata: 'metadata',
  resourceCapacity: 'resourcecapacity',
};

const SYNONYM_LISTS = IMPORT_FIELDS.map((field) => [field, SYNONYMS[field].split(' ')] as const);

/** A remark in brackets, as in "Start (local)", is no part of the name. */
export function headerKey(header: string): string {
  return lettersOf(header.slice(0, 200).replace(/[([].*[)\]]/, ''));
}

/** The chosen columns, and for other fields those with a usual name. One not found is -1. */
export function mapColumns(headers: string[], chosen: ImportOptions['columns'] = {}): Columns {
  const columns: Columns = {};
  for (const field of IMPORT_FIELDS) {
    const choice = chosen[field];
    if (typeof choice === 'number') columns[field] = choice <= headers.length ? choice - 1 : -1;
    if (typeof choice === 'string') {
      columns[field] = headers.findIndex((header) => lettersOf(header) === lettersOf(choice));
    }
  }
  const keys = headers.map(headerKey);
  for (const [field, names] of SYNONYM_LISTS) {
    if (chosen[field] !== undefined) continue;
    const taken = new Set(Object.values(columns).map((index) => keys[index]));
    const name = names.find((synonym) => keys.includes(synonym) && !taken.has(synonym));
    if (name) columns[field] = keys.indexOf(name);
  }
  return columns;
}

export interface HeaderGuess {
  /** Into the rows. */
  index: number;
  /** Columns that are understood. */
  known: number;
  filled: number;
}

export function isBetterHeader(one: HeaderGuess, other: HeaderGuess): boolean {
  return one.known === other.known ? one.filled > other.filled : one.known > other.known;
}

/** The first of the rows that name most columns, which passes over a title above the table. */
export function findHeader(rows: Row[], chosen: ImportOptions['columns']): HeaderGuess {
  let best: HeaderGuess = { index: 0, known: 0, filled: 0 };
  for (const [index, { cells }] of rows.slice(0, HEADER_SEARCH_ROWS).entries()) {
    const named = Object.values(mapColumns(cells, chosen)).filter((column) => cells[column]);
    // A lone match is more likely a value, such as a resource called "Hall".
    const known = named.length > 1 ? named.length : 0;
    const guess = { index, known, filled: cells.filter(Boolean).length };
    if (best.known > 0 ? known > best.known : isBetterHeader(guess, best)) best = guess;
  }
  return best;
}
