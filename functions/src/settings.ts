// Deploy settings. `firebase deploy` reads them from the codebase's `.env` file, both while it works
// out what to deploy and for the running functions. Each has a default, so none is ever prompted for.
import type { CallableOptions, HttpsOptions } from 'firebase-functions/v2/https';
import type { MemoryOption } from 'firebase-functions/v2/options';
import type { ScheduleOptions } from 'firebase-functions/v2/scheduler';

type Environment = Record<string, string | undefined>;

const MEMORY_SIZES: readonly MemoryOption[] = ['256MiB', '512MiB', '1GiB', '2GiB', '4GiB', '8GiB'];

export interface DeploySettings {
  region: string;
  memory: MemoryOption;
  concurrency: number;
  minInstances: number;
  maxInstances: number;
  enforceAppCheck: boolean;
}

/** Reads the settings. A value that makes no sense stops the deploy instead of being ignored. */
export function readDeploySettings(env: Environment): DeploySettings {
  function read<T>(name: string, fallback: T, expected: string, parse: (text: string) => T | null) {
    const text = env[name]?.trim();
    if (!text) return fallback;
    const value = parse(text);
    if (value === null) throw new Error(`${name} must be ${expected}, not "${text}".`);
    return value;
  }
  const count = (name: string, fallback: number, least: number, most: number) =>
    read(name, fallback, `a whole number from ${least} to ${most}`, (text) =>
      /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : null,
    );

  const maxInstances = count('SLOTLOCK_MAX_INSTANCES', 10, 1, 1000);
  return {
    region: read('SLOTLOCK_REGION', 'us-central1', 'a region such as europe-west1', (text) =>
      /^[a-z]+-[a-z]+\d+$/.test(text) ? text : null,
    ),
    memory: read<MemoryOption>(
      'SLOTLOCK_MEMORY',
      '512MiB',
      `one of ${MEMORY_SIZES.join(', ')}`,
      (text) => MEMORY_SIZES.find((size) => size === text) ?? null,
    ),
    concurrency: count('SLOTLOCK_CONCURRENCY', 80, 1, 1000),
    minInstances: count('SLOTLOCK_MIN_INSTANCES', 0, 0, maxInstances),
    maxInstances,
    enforceAppCheck: read('SLOTLOCK_ENFORCE_APP_CHECK', false, 'true or false', (text) =>
      text === 'true' || text === 'false' ? text === 'true' : null,
    ),
  };
}

const { region, memory, concurrency, minInstances, maxInstances, enforceAppCheck } =
  readDeploySettings(process.env);

/** For plain HTTP functions. Calendar programs send no App Check token, so none is asked for. */
export const requestOptions: HttpsOptions = { region, memory, concurrency, maxInstances };

export const callableOptions: CallableOptions = { ...requestOptions, enforceAppCheck };

/**
 * For the callables that customers wait on. Every function is a service of its own and a warm
 * instance is billed while idle, so only these are kept warm.
 */
export const warmCallableOptions: CallableOptions = { ...callableOptions, minInstances };

/** For workers: `onSchedule({ ...scheduleOptions, schedule }, handler)`. */
export const scheduleOptions: Omit<ScheduleOptions, 'schedule'> = { region, memory, maxInstances };
