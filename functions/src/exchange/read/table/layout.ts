// Which sheet, rows and columns of a file hold the bookings.
import { IMPORT_FIELDS, type ImportOptions } from '@slotlock/core/contract/exchange';
import type { Planner } from '../planner.ts';
import { FileProblem, checkRowCount, quote } from '../problem.ts';
import { readMoment } from './dates.ts';
import { findHeader, headerKey, mapColumns, type Columns, type Row, type Sheet } from './header.ts';

export interface Layout {
  headers: string[];
  columns: Columns;
  rows: Row[];
}

const SAMPLE_ROWS = 5;
const LISTED_HEADERS = 30;

/** Written by an export for people to read, and passed over without a word when it comes back. */
const EXPORT_ONLY = /^(code|localStart|localEnd|price|paid|createdAt)$/;

const namesOf = (sheets: Sheet[]): string[] => sheets.flatMap(({ name }) => name ?? []);

function chooseSheet(sheets: Sheet[], planner: Planner): Sheet {
  const { sheet: wanted, columns } = planner.options;
  const tables = sheets.filter(({ rows }) => findHeader(rows, columns).known > 0);
  const named = sheets.filter(({ name }) => name?.toLowerCase() === wanted?.toLowerCase());
  const [chosen, another] = wanted !== undefined ? named : tables.length > 0 ? tables : sheets;
  if (!chosen || another) {
    const problem = chosen ? 'Several sheets could hold the bookings' : 'There is no such sheet';
    const names = namesOf(sheets).map(quote).join(', ') || 'none';
    throw new FileProblem('sheet', `${problem}. The file has ${names}.`);
  }
  if (sheets.length > 1) planner.note(`Only the sheet ${quote(chosen.name ?? '')} was read.`);
  return chosen;
}

function listHeaders(headers: string[]): string {
  return `The columns are ${headers.slice(0, LISTED_HEADERS).filter(Boolean).map(quote).join(', ')}.`;
}

function checkColumns({ headers, columns }: Layout, options: ImportOptions): void {
  const found = listHeaders(headers);
  for (const field of IMPORT_FIELDS) {
    const [column, choice] = [columns[field], options.columns?.[field]];
    if (column === undefined) continue;
    if (column < 0) {
      throw new FileProblem('columns', `There is no column ${quote(String(choice))}. ${found}`);
    }
    const header = headers[column] ?? '';
    const twins = headers.filter((other) => headerKey(other) === headerKey(header));
    if (twins.length > 1 && choice === undefined) {
      const message = `Several columns are named ${quote(header)}. Choose the ${field} by number.`;
      throw new FileProblem('columns', message);
    }
  }
  if ((columns.start ?? columns.startDate) === undefined) {
    throw new FileProblem('columns', `No column is known to hold the start. ${found}`);
  }
  if ((columns.resource ?? columns.resourceId ?? options.resource) === undefined) {
    throw new FileProblem('resource', `No column is known to hold the resource. ${found}`);
  }
}

function checkHasEnds({ headers, columns, rows }: Layout): void {
  if ((columns.end ?? columns.endDate ?? columns.duration) !== undefined) return;
  const range = /\d[:.]\d\d ?([ap]m?)? ?([-–—]|to) ?\d|\d ?([ap]m?)? ?([-–—]|to) ?\d+ ?[ap]m/i;
  const starts = rows.map(({ cells }) => cells[columns.start ?? -1] ?? '');
  // After an ISO time, what looks like a second time is its offset.
  if (starts.some((cell) => range.test(cell) && !/\dT\d|:\d\d:\d\d-/.test(cell))) return;
  const message = `No column is known to hold the end or the duration. ${listHeaders(headers)}`;
  throw new FileProblem('columns', message);
}

function noteWhatIsPassedOver(layout: Layout, above: Row[], planner: Planner): void {
  for (const { line } of above) planner.note('What is above the header was passed over.', line);
  const used = new Set(Object.values(layout.columns));
  const unused = layout.headers.filter(
    (header, column) =>
      !used.has(column) &&
      !(layout.columns.bookingId !== undefined && EXPORT_ONLY.test(header)) &&
      layout.rows.some(({ cells }) => cells[column]),
  );
  if (unused.length > 0) planner.note(`Columns not imported: ${unused.map(quote).join(', ')}.`);
}

export function findLayout(allSheets: Sheet[], planner: Planner): Layout {
  const { options } = planner;
  const sheets = allSheets.filter(({ rows }) => rows.length > 0);
  if (sheets.length === 0) throw new FileProblem('file', 'The file is empty.');
  planner.table = { sheets: namesOf(sheets), headers: [], sample: [], columns: {} };

  const { rows: all } = chooseSheet(sheets, planner);
  const holdsDate = ({ cells }: Row): boolean =>
    cells.some((cell) => {
      const moment = readMoment(cell);
      return (moment?.day ?? moment?.dayByOrder) !== undefined;
    });
  const { index, known } = findHeader(all, options.columns);
  const headerRow = all[index] ?? { line: 1, cells: [] };
  const isNumbered = Object.values(options.columns ?? {}).some((one) => typeof one === 'number');
  const hasHeader = !holdsDate(headerRow) || (known > 0 && !isNumbered);
  const headers = headerRow.cells.map((cell, column) =>
    hasHeader ? cell.trim() : `Column ${column + 1}`,
  );
  const above = hasHeader ? all.slice(0, index) : [];
  // A printed report repeats its header on every page.
  const rows = all
    .slice(hasHeader ? index + 1 : 0)
    .filter(({ cells }) => cells.some((cell, column) => cell.trim() !== (headers[column] ?? '')));
  checkRowCount(rows.length, planner.limits);

  const layout = { headers, columns: mapColumns(headers, options.columns), rows };
  const numbers = Object.entries(layout.columns).filter(([, column]) => column >= 0);
  planner.table = {
    ...planner.table,
    headers,
    sample: rows.slice(0, SAMPLE_ROWS).map(({ cells }) => cells),
    columns: Object.fromEntries(numbers.map(([field, column]) => [field, column + 1])),
  };
  checkColumns(layout, options);
  if (rows.length === 0) throw new FileProblem('file', 'The file has no rows under its header.');
  checkHasEnds(layout);
  noteWhatIsPassedOver(layout, above, planner);
  return layout;
}
