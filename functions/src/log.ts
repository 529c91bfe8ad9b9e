/** Structured logging. In production this is firebase-functions' logger. */
export type Log = Record<'info' | 'warn' | 'error', (message: string, fields?: object) => void>;

/** An error as a log field. JSON would drop its message and stack. */
export function describeError(error: unknown): string {
  return error instanceof Error ? (error.stack ?? error.message) : String(error);
}
