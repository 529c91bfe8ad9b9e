import type { Reason as RefusalReason, RefusalDetails } from '@slotlock/core/refusal';

/** What can go wrong short of a refusal. After the first three, the request may have taken effect. */
interface FailureDetails {
  /** No answer came. Repeat the request with this `key` to learn what became of it. */
  unreachable: { key?: string };
  /** The caller's signal stopped the waiting. */
  aborted: { key?: string };
  /** The server failed, or is not deployed where the client looks. */
  internal: { key?: string };
  /** A query needs a Firestore index that is not deployed. The message links to it. */
  missing_index: unknown;
}

export type Reason = RefusalReason | keyof FailureDetails;

export type DetailsOf<R extends Reason> = R extends RefusalReason
  ? RefusalDetails<R>
  : FailureDetails[R & keyof FailureDetails];

export interface ErrorWithReason<R extends Reason> extends Error {
  readonly name: 'SlotlockError';
  readonly reason: R;
  readonly details: DetailsOf<R>;
}

/**
 * Every rejection of the client. Checking `reason` narrows `details`:
 *
 * ```ts
 * if (error instanceof SlotlockError && error.reason === 'slot_taken') {
 *   suggest(error.details.nearestFreeStarts);
 * }
 * ```
 */
export type SlotlockError<R extends Reason = Reason> = { [K in R]: ErrorWithReason<K> }[R];

interface SlotlockErrorClass {
  new <R extends Reason>(
    reason: R,
    message: string,
    details: DetailsOf<R>,
    cause?: unknown,
  ): SlotlockError<R>;
  readonly prototype: SlotlockError;
}

// A class's instances cannot be a union, so the class is given the union's type.
export const SlotlockError = class SlotlockError extends Error {
  override readonly name = 'SlotlockError';

  constructor(
    readonly reason: Reason,
    message: string,
    readonly details: unknown,
    cause?: unknown,
  ) {
    super(message, cause === undefined ? undefined : { cause });
  }
} as SlotlockErrorClass;

export function isSlotlockError<R extends Reason = Reason>(
  error: unknown,
  reason?: R,
): error is SlotlockError<R> {
  return error instanceof SlotlockError && (reason === undefined || error.reason === reason);
}

export function asSlotlockError(error: unknown): SlotlockError {
  if (isSlotlockError(error)) return error;
  const message = error instanceof Error ? error.message : String(error);
  return new SlotlockError('internal', message, {}, error);
}

export function invalidInput(path: string, problem: string): SlotlockError {
  return new SlotlockError('invalid_input', `${path || 'The request'} ${problem}.`, { path });
}

export function signedOut(message = 'Sign in first.'): SlotlockError {
  return new SlotlockError('signed_out', message, {});
}
