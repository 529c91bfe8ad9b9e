import { functionUrl } from './addresses.ts';
import { postJson } from './http.ts';

interface WireError {
  status: string;
  message: string;
  details?: Record<string, unknown> & { reason?: string };
}

/** A callable's refusal, as it came over HTTP. */
export class CallError extends Error {
  readonly httpStatus: number;
  /** Such as `ALREADY_EXISTS`. */
  readonly status: string;
  readonly reason: string | undefined;
  readonly details: Record<string, unknown>;

  constructor(httpStatus: number, error: WireError) {
    super(error.message);
    this.httpStatus = httpStatus;
    this.status = error.status;
    this.reason = error.details?.reason;
    this.details = error.details ?? {};
  }
}

/** Calls a callable of the local stack. Rejects with a `CallError` when it refuses. */
export async function callLocal<Result>(
  functionsHost: string,
  name: string,
  idToken: string | undefined,
  data: unknown,
): Promise<Result> {
  const { status, body } = await postJson<{ result: Result; error?: WireError }>(
    functionUrl(functionsHost, name),
    { data },
    idToken,
  );
  if (body.error) throw new CallError(status, body.error);
  return body.result;
}
