/** A failure that the person at the terminal can mend. It is printed without a stack trace. */
export class UsageError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
