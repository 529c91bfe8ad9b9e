import { createReadStream } from 'node:fs';
import { isRefusal, parseRequest } from '@slotlock/core';
import { IMPORT_FIELDS, IMPORT_LIMITS } from '@slotlock/core/contract/exchange';
import type { ImportOptions, ImportReport } from '@slotlock/core/contract/exchange';
import type { Context } from '@slotlock/functions/context';
import { readImport, runImport } from '@slotlock/functions/exchange/import';
import type { Plan } from '@slotlock/functions/exchange/read/planner';
import { checkByteCount } from '@slotlock/functions/exchange/read/problem';
import { whenAskedToStop } from '../dev/stop-request.ts';
import { UsageError, messageOf } from '../errors.ts';
import { explain } from './flags.ts';
import { startProgress } from './progress.ts';
import { COMMAND_LINE, EXIT_NEEDS_ATTENTION, withService, type TargetFlags } from './target.ts';

interface ImportFlags extends TargetFlags, Omit<ImportOptions, 'columns'> {
  column?: string[];
  dryRun?: boolean;
  json?: boolean;
}

const limits = IMPORT_LIMITS.commandLine;

function readColumn(text: string): [string, string | number | null] {
  const [, name, header = ''] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  const field = IMPORT_FIELDS.find((known) => known.toLowerCase() === name?.toLowerCase());
  if (field) return [field, /^\d+$/.test(header) ? Number(header) : header || null];
  throw new UsageError(
    `--column takes FIELD=HEADER, not "${text}". The fields are ${IMPORT_FIELDS.join(', ')}.`,
  );
}

/** Counted as it is read, since a pipe has no size. */
async function readBytes(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let count = 0;
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
    checkByteCount((count += chunk.length), limits);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readInput(
  path: string,
  { local: _local, project: _project, dryRun: _dryRun, json: _json, column, ...given }: ImportFlags,
): Promise<{ bytes: Buffer; options: ImportOptions }> {
  const columns = column && Object.fromEntries(column.map(readColumn));
  try {
    const options = parseRequest('previewImport', { ...given, columns, file: '' });
    return { options, bytes: await readBytes(path) };
  } catch (error) {
    throw new UsageError(
      isRefusal(error) ? explain(error) : `Cannot read ${path}: ${messageOf(error)}`,
    );
  }
}

function summaryOf({ accepted, conflicts, invalid, unchanged }: ImportReport): string {
  return `${accepted} accepted, ${conflicts} in conflict, ${invalid} invalid, ${unchanged} unchanged`;
}

function describe(report: ImportReport, dryRun: boolean): string {
  const { rows, notes, createdResources } = report;
  const lines = rows.map(({ line, outcome, resourceId, start, end, message }) => {
    const what = [resourceId, start && `${start} to ${end}`].filter(Boolean).join(' ');
    return [`Line ${line}: ${outcome}`, what, message].filter(Boolean).join(' · ');
  });
  lines.push(...notes.map((note) => `Note: ${note}`));
  if (createdResources.length > 0) lines.push(`New resources: ${createdResources.join(', ')}`);
  if (rows.some(({ reason }) => reason === 'not_found')) {
    lines.push('Use --create-resources to make the missing resources.');
  }
  lines.push(`${summaryOf(report)}.${dryRun ? ' This was a dry run: nothing was written.' : ''}`);
  // A resource's name comes from the file, and could hold a terminal's control codes.
  return lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n');
}

/** Firestore keeps the locks of a process that was killed, an earlier import say, for up to 270 s. */
const PATIENCE_MS = 300_000;

async function runWatched(context: Context, plan: Plan, dryRun: boolean): Promise<ImportReport> {
  // Dying within a transaction would leave its locks in customers' way.
  let isInterrupted = false;
  void whenAskedToStop().then(() => (isInterrupted = true));

  const progress = startProgress();
  let standing = `0 of ${plan.rows.length} rows`;
  let progressedMs = performance.now();
  try {
    return await runImport(context, COMMAND_LINE, plan, {
      dryRun,
      onProgress(soFar) {
        standing = `${soFar.rows.length} of ${plan.rows.length} rows: ${summaryOf(soFar)}`;
        progressedMs = performance.now();
        if (isInterrupted) throw new UsageError('Interrupted.');
        progress.show(standing);
      },
      waitsWhenBusy() {
        progress.show(`${standing}. Waiting for Firestore.`);
        return !isInterrupted && performance.now() - progressedMs < PATIENCE_MS;
      },
    });
  } catch (error) {
    progress.clear();
    console.error(`Stopped after ${standing}. Run it again to go on; nothing is added twice.`);
    throw error;
  } finally {
    progress.clear();
  }
}

export async function importFile(path: string, flags: ImportFlags): Promise<void> {
  const { dryRun = false, json } = flags;
  const input = await readInput(path, flags);
  await withService(flags, async ({ context }) => {
    const { plan, problem } = await readImport(context, COMMAND_LINE, { ...input, limits });
    if (problem) throw problem;

    const report = await runWatched(context, plan, dryRun);
    console.log(json ? JSON.stringify(report) : describe(report, dryRun));
    if (report.conflicts + report.invalid > 0) process.exitCode = EXIT_NEEDS_ATTENTION;
  });
}
