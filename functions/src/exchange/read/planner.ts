// What every reader feeds its rows to, whatever the format.
import {
  ID_LENGTH,
  LIMITS,
  derivedId,
  fingerprint,
  isRefusal,
  localDay,
  occupancyOf,
  refuse,
  resolveSpan,
  toIsoSpan,
  type Resource,
  type Span,
} from '@slotlock/core';
import type { ImportOptions, RowReport, TableOutline } from '@slotlock/core/contract/exchange';
import * as field from '@slotlock/core/contract/fields';
import { dayRangeOf, type DayRange } from '@slotlock/core/exchange/days';
import type { ImportRow } from '@slotlock/core/exchange/import';
import { z } from 'zod';
import { FileProblem, checkRowCount, quote, rejectRow, type ImportLimits } from './problem.ts';
import { ResourceFinder } from './resources.ts';

export interface PlannedRow extends ImportRow {
  lockCount: number;
}

export interface Plan {
  /** In file order. A row that cannot be read already has its report. */
  rows: (PlannedRow | RowReport)[];
  missingResources: Resource[];
  notes: string[];
}

const rowDetails = z.object({
  title: field.shortText.optional(),
  units: field.units.default(1),
  customerId: field.documentId.optional(),
  groupId: field.documentId.optional(),
  metadata: field.metadata.optional(),
  block: z.boolean().optional(),
  pending: z.boolean().optional(),
});

/** `bookingId` counts only if it has the form of ours, as it does in an export. */
export type RowDetails = Partial<Record<keyof z.input<typeof rowDetails>, unknown>> & {
  bookingId?: string;
};

const OUR_ID = new RegExp(`^[0-9a-f]{${ID_LENGTH}}$`);
const LISTED_LINES = 5;

export function isOurId(id: string | undefined): id is string {
  return id !== undefined && OUR_ID.test(id);
}

export class Planner {
  readonly resources: ResourceFinder;
  readonly days: DayRange;
  /** Set as soon as it is known, so that a preview can show it beside a problem. */
  table?: TableOutline;
  private readonly rows: Plan['rows'] = [];
  private readonly linesOfNote = new Map<string, Set<number>>();
  private readonly timesSeen = new Map<string, number>();

  constructor(
    existing: Resource[],
    readonly options: ImportOptions,
    readonly limits: ImportLimits,
  ) {
    this.resources = new ResourceFinder(existing, options);
    this.days = dayRangeOf(options);
  }

  /** Tells the person what was assumed or left out. Each message is given once, with its lines. */
  note(message: string, line?: number): void {
    const lines = this.linesOfNote.get(message) ?? new Set();
    this.linesOfNote.set(message, line === undefined ? lines : lines.add(line));
  }

  /** The zone of a time that names none. */
  wallZone(resource: Resource, line: number, fileZone?: string): string {
    const zone = this.options.timeZone ?? fileZone;
    if (zone === undefined && this.resources.withoutZone.has(resource)) {
      const message = `Line ${line} has a local time, and its new resource has no time zone.`;
      throw new FileProblem('timeZone', message);
    }
    if (zone !== undefined && zone !== resource.timeZone) {
      this.note(`Local times were read in ${zone}, not in ${resource.timeZone}.`, line);
    }
    return zone ?? resource.timeZone;
  }

  /** Runs a step for one line. If it refuses, the line is reported as invalid, with `known`. */
  attempt(line: number, step: (known: Partial<RowReport>) => void): void {
    const known: Partial<RowReport> = {};
    try {
      step(known);
    } catch (error) {
      if (!isRefusal(error) || error instanceof FileProblem) throw error;
      const { reason, message } = error;
      this.push({ line, outcome: 'invalid', ...known, reason, message });
    }
  }

  add(line: number, resource: Resource, span: Span, { bookingId, ...given }: RowDetails): void {
    const day = localDay(this.options.timeZone ?? resource.timeZone, span.startMs);
    if (day < this.days.firstDay || day > this.days.lastDay) {
      return this.note('What starts outside the chosen dates was left out.', line);
    }
    this.attempt(line, (known) => {
      const times = toIsoSpan(span);
      Object.assign(known, { resourceId: resource.id, ...times });
      resolveSpan(times, resource.timeZone, LIMITS.bookingDays);
      const parsed = rowDetails.safeParse(given);
      if (!parsed.success) rejectDetail(parsed.error.issues[0]);
      const lockCount = occupancyOf(resource, span).lockIds.length;
      const row = { resourceId: resource.id, ...span, lockCount, ...parsed.data };
      this.push(
        isOurId(bookingId)
          ? { line, id: this.keptId(bookingId), keepsId: true, ...row }
          : { line, id: this.idOfContent(row), ...row },
      );
    });
  }

  finish(): Plan {
    for (const { timeZone } of this.resources.withoutZone) {
      this.note(`New resources are in ${timeZone}, since no time zone was given.`);
    }
    for (const [made, other] of this.resources.lookAlikes) {
      this.note(`${quote(made.name)} is a new resource, apart from ${quote(other.name)}.`);
    }
    const notes = [...this.linesOfNote].map(([message, lines]) => message + listLines([...lines]));
    return { rows: this.rows, missingResources: [...this.resources.missing], notes };
  }

  private push(row: Plan['rows'][number]): void {
    checkRowCount(this.rows.push(row), this.limits);
  }

  private countSighting(key: string): number {
    const earlier = this.timesSeen.get(key) ?? 0;
    this.timesSeen.set(key, earlier + 1);
    return earlier;
  }

  private keptId(bookingId: string): string {
    if (this.countSighting(bookingId) > 0) rejectRow('An earlier row has the same booking id.');
    return bookingId;
  }

  /**
   * Neither the line nor the importer counts, so a row is recognised after the file is edited,
   * sorted or saved in another format. Equal rows are told apart by their number.
   */
  private idOfContent(row: Omit<ImportRow, 'id' | 'line'>): string {
    const { resourceId, startMs, endMs, units, title, customerId } = row;
    const content = fingerprint('import', [resourceId, startMs, endMs, units, title, customerId]);
    return derivedId(content, `import-${this.countSighting(content)}`);
  }
}

function rejectDetail(issue: z.core.$ZodIssue | undefined): never {
  const name = String(issue?.path[0]);
  if (issue?.message.startsWith(field.OVER_LIMIT)) {
    refuse('limit_exceeded', `${name} ${issue.message}.`, { path: name });
  }
  rejectRow(`${name} is not valid.`);
}

function listLines(lines: number[]): string {
  if (lines.length === 0) return '';
  const more = lines.length > LISTED_LINES ? ` and ${lines.length - LISTED_LINES} more` : '';
  return ` Line${lines.length > 1 ? 's' : ''} ${lines.slice(0, LISTED_LINES).join(', ')}${more}.`;
}
