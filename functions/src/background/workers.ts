import type { Context } from '../context.ts';
import { eventWorker } from './dispatch.ts';
import { mailWorker } from './mail/worker.ts';
import { drain, type Worker } from './queue/drain.ts';
import { readWorkerSettings, type WorkerSettings } from './settings.ts';
import { planPublishing } from './timers/publish.ts';
import { timerWorker } from './timers/worker.ts';
import { webhookWorker } from './webhooks/worker.ts';

export interface RunOptions {
  /** From the environment, if absent. */
  settings?: WorkerSettings;
  /** Real time after which no more work is claimed. */
  budgetMs?: number;
}

export function workersFor(context: Context, settings: WorkerSettings): Worker[] {
  return [
    eventWorker(context, settings),
    timerWorker(context),
    webhookWorker(context, settings.webhooks),
    ...(settings.mail ? [mailWorker(context, settings.mail)] : []),
  ];
}

/** Does everything that is due by `context.now()`, and everything that follows from it. */
export function runWorkers(context: Context, options: RunOptions = {}): Promise<void> {
  const { settings = readWorkerSettings(process.env), budgetMs } = options;
  return drain(context, workersFor(context, settings), budgetMs);
}

/** The daily job, which rolls the `open` masks of directly bookable resources forward. */
export async function runPublishing(context: Context, budgetMs?: number): Promise<void> {
  await planPublishing(context);
  await drain(context, [timerWorker(context)], budgetMs);
}
