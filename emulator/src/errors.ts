import { status } from '@grpc/grpc-js';

export type StatusName = keyof typeof status;

/** A failure that reaches the client with its code and message. */
export class FirestoreError extends Error {
  readonly code: status;

  constructor(
    readonly statusName: StatusName,
    message: string,
  ) {
    super(message);
    this.code = status[statusName];
  }

  /** As a `google.rpc.Status`. */
  toStatus(): { code: number; message: string } {
    return { code: this.code, message: this.message };
  }
}

export const invalid = (message: string): FirestoreError =>
  new FirestoreError('INVALID_ARGUMENT', message);

export const unimplemented = (feature: string): FirestoreError =>
  new FirestoreError('UNIMPLEMENTED', `The embedded Firestore does not implement ${feature}.`);

export const permissionDenied = (): FirestoreError =>
  new FirestoreError('PERMISSION_DENIED', 'Missing or insufficient permissions.');

/** Anything but a `FirestoreError` is a fault of the server, so it is logged in full. */
export function toFirestoreError(error: unknown, log: (line: string) => void): FirestoreError {
  if (error instanceof FirestoreError) return error;
  log(`Internal error: ${error instanceof Error ? error.stack : String(error)}`);
  return new FirestoreError('INTERNAL', String(error));
}
