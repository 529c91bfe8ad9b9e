// Taking the rows of a file to the engine, a commit at a time and in file order.
import { LIMITS, isRefusal, refuse } from '@slotlock/core';
import type { ImportOptions, ImportReport, RowReport } from '@slotlock/core/contract/exchange';
import type { Actor } from '@slotlock/core/decide/access';
import { addUnsaved, importRows } from '@slotlock/core/exchange/import';
import type { ImportedRows, UnsavedUsage } from '@slotlock/core/exchange/import';
import type { Decision } from '@slotlock/core/state/draft';
import type { Context } from '../context.ts';
import type { Reading } from './read/file.ts';
import type { Plan, PlannedRow } from './read/planner.ts';
import type { ImportLimits } from './read/problem.ts';
import { readAllResources } from './resources.ts';

/** Half of what a commit may have, which leaves room for buffers widened during the import. */
const LOCKS_PER_COMMIT = LIMITS.locksPerRequest / 2;

/** A commit keeps others waiting for its locks, and the time to decide one grows with its square. */
const ROWS_PER_COMMIT = 200;

const COUNT_OF_OUTCOME = {
  accepted: 'accepted',
  conflict: 'conflicts',
  invalid: 'invalid',
  unchanged: 'unchanged',
} as const;

export async function readImport(
  { db }: Context,
  actor: Actor,
  file: { bytes: Buffer; options: ImportOptions; limits: ImportLimits },
): Promise<Reading> {
  if (file.options.createResources && actor.role !== 'admin') {
    refuse('forbidden', 'Only an admin may create resources.');
  }
  const [{ readFile }, resources] = await Promise.all([
    import('./read/file.ts'),
    readAllResources(db),
  ]);
  return readFile(file.bytes, resources, file.options, file.limits);
}

const isBookable = (row: PlannedRow | RowReport): row is PlannedRow => !('outcome' in row);

function* commitsOf(rows: Plan['rows']): Generator<Plan['rows']> {
  let [first, locks] = [0, 0];
  for (const [index, row] of rows.entries()) {
    const needed = isBookable(row) ? row.lockCount : 0;
    if (index - first === ROWS_PER_COMMIT || locks + needed > LOCKS_PER_COMMIT) {
      yield rows.slice(first, index);
      [first, locks] = [index, 0];
    }
    locks += needed;
  }
  yield rows.slice(first);
}

export interface RunOptions {
  dryRun?: boolean;
  /** Called after each commit with the report so far. Throwing stops the import there. */
  onProgress?(report: ImportReport): void;
  /** Whether to try a commit again that the engine gave up on. */
  waitsWhenBusy?(): boolean;
}

export async function runImport(
  { engine }: Context,
  actor: Actor,
  { rows, missingResources, notes }: Plan,
  { dryRun, onProgress, waitsWhenBusy }: RunOptions = {},
): Promise<ImportReport> {
  const counts = { accepted: 0, conflicts: 0, invalid: 0, unchanged: 0 };
  const report: ImportReport = { ...counts, createdResources: [], notes, rows: [] };
  const missing = new Map(missingResources.map((resource) => [resource.id, resource]));
  const unsaved: UnsavedUsage | undefined = dryRun ? new Map() : undefined;

  const commit = (decision: Decision<ImportedRows>): Promise<ImportedRows> =>
    engine.commit(decision).catch((error: unknown) => {
      if (isRefusal(error, 'busy') && waitsWhenBusy?.()) return commit(decision);
      throw error;
    });

  for (const part of commitsOf(rows)) {
    const decision = importRows(actor, part.filter(isBookable), missing, unsaved);
    const imported = await (dryRun ? engine.read(decision) : commit(decision));
    if (unsaved) addUnsaved(unsaved, imported.bookings);
    report.createdResources = [
      ...new Set([...report.createdResources, ...imported.createdResources]),
    ];
    const decided = imported.reports.values();
    for (const row of part) {
      const rowReport = isBookable(row) ? (decided.next().value as RowReport) : row;
      report[COUNT_OF_OUTCOME[rowReport.outcome]]++;
      report.rows.push(rowReport);
    }
    onProgress?.(report);
  }
  return report;
}
