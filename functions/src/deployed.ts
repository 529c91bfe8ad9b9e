// What turns the service into Cloud Functions.
import { REFUSAL_CODES, isRefusal, type CallableName } from '@slotlock/core';
import { getApps, initializeApp } from 'firebase-admin/app';
import { getAuth } from 'firebase-admin/auth';
import { getFirestore } from 'firebase-admin/firestore';
import { HttpsError, onCall } from 'firebase-functions/v2/https';
import type { CallableFunction, CallableOptions } from 'firebase-functions/v2/https';
import { describeError, type Log } from './log.ts';
import { createService, type Service } from './service.ts';
import { callableOptions } from './settings.ts';

let service: Service | undefined;

/** This instance's service. It is made on first use, since a deploy loads the code without running it. */
export function deployedService(): Service {
  if (!service) {
    const app = getApps().find(({ name }) => name === '[DEFAULT]') ?? initializeApp();
    service = createService({ db: getFirestore(app), auth: getAuth(app) });
  }
  return service;
}

/** A refusal goes to the caller whole. Anything else is logged, and the caller learns nothing of it. */
export function toHttpsError(error: unknown, callable: string, log: Log): HttpsError {
  if (isRefusal(error)) {
    const { reason, message, details } = error;
    return new HttpsError(REFUSAL_CODES[reason], message, { reason, ...details });
  }
  log.error('Unexpected error', { callable, cause: describeError(error) });
  return new HttpsError('internal', 'Something went wrong on our side. It has been logged.');
}

export function callable(
  name: CallableName,
  options: CallableOptions = callableOptions,
): CallableFunction<unknown, Promise<unknown>> {
  return onCall(options, async ({ auth, data }) => {
    const { call, context } = deployedService();
    try {
      return await call(name, auth && { uid: auth.uid, role: auth.token.role }, data);
    } catch (error) {
      throw toHttpsError(error, name, context.log);
    }
  });
}
