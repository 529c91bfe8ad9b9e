import { SlotlockError, invalidInput, isSlotlockError, signedOut, type Reason } from '../errors.ts';

interface FirebaseFailure {
  code?: string;
  message?: string;
  details?: { reason?: Reason };
}

/** What the Functions or Auth SDK threw, as a refusal or as the failure that it stands for. */
export function fromCallable(error: unknown, name: string, key?: string): SlotlockError {
  if (isSlotlockError(error)) return error;
  const { code = '', message = '', details } = error as FirebaseFailure;
  // The Functions SDK appends the HTTP status to the server's message.
  const text = message.replace(/ \[\d+\]$/, '');
  if (details?.reason) {
    const { reason, ...rest } = details;
    return new SlotlockError(reason, text, rest);
  }

  // A failed fetch is reported as "internal", where the server's own failure says "INTERNAL".
  const lost = text === 'internal' && !message.endsWith('[500]');
  if (lost || /deadline-exceeded|unavailable|network-request-failed|timeout/.test(code)) {
    return new SlotlockError('unreachable', `No answer came from ${name}.`, { key }, error);
  }
  if (/^auth\/|unauthenticated/.test(code)) {
    return signedOut('The sign-in, or the App Check token, was not accepted.');
  }
  switch (code) {
    case 'functions/resource-exhausted':
      return new SlotlockError('busy', 'The service is busy.', { retryAfterMs: 0 }, error);
    case 'functions/permission-denied':
      return new SlotlockError('forbidden', `${name} may not be invoked.`, {}, error);
    case 'functions/invalid-argument':
      return invalidInput('', 'could not be read by the server');
    case 'functions/not-found':
      return new SlotlockError('internal', `${name} is not deployed in that region.`, {}, error);
    default:
      return new SlotlockError('internal', `${name} failed: ${text}`, { key }, error);
  }
}

export function isWorthRetrying({ reason, cause }: SlotlockError): boolean {
  if (reason !== 'internal') return reason === 'unreachable' || reason === 'busy';
  return /^functions\/(internal|unknown|aborted)$/.test(
    (cause as FirebaseFailure | undefined)?.code ?? '',
  );
}
