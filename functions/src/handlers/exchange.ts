import { isRefusal, withoutUndefined, type ParsedRequest } from '@slotlock/core';
import { IMPORT_LIMITS, type exchangeCallables } from '@slotlock/core/contract/exchange';
import type { Actor } from '@slotlock/core/decide/access';
import type { Context, Handlers } from '../context.ts';
import { exportBookings, exportLedger } from '../exchange/export.ts';
import { createFeed, getFeed, revokeFeed } from '../exchange/feed-addresses.ts';
import { readImport, runImport } from '../exchange/import.ts';
import type { Reading } from '../exchange/read/file.ts';
import { fromCursor, toCursor } from '../store/paging.ts';

const ROWS_PER_CALL = 2000;

async function readRequest(
  context: Context,
  actor: Actor,
  { file, ...options }: ParsedRequest<'previewImport'>,
): Promise<Reading> {
  const bytes = Buffer.from(file, 'base64');
  const limits = IMPORT_LIMITS.callable;
  const reading = await readImport(context, actor, { bytes, options, limits });
  if (!isRefusal(reading.problem, 'limit_exceeded')) return reading;
  reading.problem.message += ' The command `slotlock import` takes larger files.';
  throw reading.problem;
}

export const exchangeHandlers: Handlers<typeof exchangeCallables> = {
  async previewImport(context, actor, request) {
    const { table, plan, problem } = await readRequest(context, actor, request);
    return withoutUndefined({
      table,
      problem: problem && { option: problem.option, message: problem.message },
      report: plan && (await runImport(context, actor, plan, { dryRun: true })),
    });
  },

  async importBookings(context, actor, { cursor, ...request }) {
    const fits = ([index]: unknown[]): boolean => Number.isInteger(index) && Number(index) > 0;
    const [first] = cursor ? fromCursor<[number]>(cursor, fits) : [0];
    const { plan, problem } = await readRequest(context, actor, request);
    if (problem) throw problem;
    const end = first + ROWS_PER_CALL;
    const page = { ...plan, rows: plan.rows.slice(first, end), notes: cursor ? [] : plan.notes };
    return withoutUndefined({
      report: await runImport(context, actor, page),
      totalRows: plan.rows.length,
      cursor: end < plan.rows.length ? toCursor([end]) : undefined,
    });
  },

  exportBookings: (context, _actor, request) => exportBookings(context, request),
  exportLedger: (context, _actor, request) => exportLedger(context, request),
  createFeed,
  getFeed,
  revokeFeed,
};
