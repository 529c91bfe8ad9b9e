import type { IncomingMessage, ServerResponse } from 'node:http';
import { invalid } from '../errors.ts';
import type { FirestoreError, StatusName } from '../errors.ts';

/** One HTTP request, read in full, and its response. */
export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  /** Percent-decoded. */
  path: string;
  parameters: URLSearchParams;
  body: string;
}

const HTTP_STATUS: Partial<Record<StatusName, number>> = {
  INVALID_ARGUMENT: 400,
  FAILED_PRECONDITION: 400,
  UNAUTHENTICATED: 401,
  PERMISSION_DENIED: 403,
  NOT_FOUND: 404,
  ALREADY_EXISTS: 409,
  ABORTED: 409,
  CANCELLED: 499,
  UNIMPLEMENTED: 501,
  UNAVAILABLE: 503,
};

export function errorToJson({ statusName, message }: FirestoreError): {
  error: { code: number; message: string; status: string };
} {
  return { error: { code: HTTP_STATUS[statusName] ?? 500, message, status: statusName } };
}

export function sendJson(response: ServerResponse, json: unknown, statusCode = 200): void {
  response.writeHead(statusCode, { 'content-type': 'application/json; charset=utf-8' });
  response.end(JSON.stringify(json));
}

export function decodePath(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    throw invalid(`The path ${encoded} is not properly percent-encoded.`);
  }
}
