import { setTimeout as sleep } from 'node:timers/promises';
import { cloudFunctionsOf, type CloudFunction } from './endpoints.ts';

const FREQUENT_PAUSE_MS = 1000;
const RARE_PAUSE_MS = 60_000;

/** Locally, what is scheduled by the minute runs every second, and anything rarer every minute. */
function pauseMsFor(schedule: string): number {
  const byTheMinute = /^every (\d+ )?min|^\*(\/\d+)? /.test(schedule);
  return byTheMinute ? FREQUENT_PAUSE_MS : RARE_PAUSE_MS;
}

async function repeat(jobName: string, worker: CloudFunction, pauseMs: number): Promise<never> {
  for (;;) {
    try {
      await worker.run({ jobName, scheduleTime: new Date().toISOString() });
    } catch (error) {
      console.error(`${jobName} failed and will run again:`, error);
    }
    await sleep(pauseMs);
  }
}

/** Runs each `onSchedule` export now, and then on a timer until the process ends. */
export function runSchedules(exported: Record<string, unknown>): void {
  for (const [name, worker] of cloudFunctionsOf(exported)) {
    const schedule = worker.__endpoint.scheduleTrigger?.schedule;
    if (schedule) void repeat(name, worker, pauseMsFor(schedule));
  }
}
