import { onRequest } from 'firebase-functions/v2/https';
import { callable, deployedService } from '../deployed.ts';
import { describeError } from '../log.ts';
import { callableOptions, requestOptions } from '../settings.ts';
import { serveFeed, type FeedResponse } from './feed.ts';

/** A file is held in memory whole, so an instance takes few at once. */
const importOptions = {
  ...callableOptions,
  memory: '1GiB',
  concurrency: 2,
  timeoutSeconds: 300,
} as const;

export const previewImport = callable('previewImport', importOptions);
export const importBookings = callable('importBookings', importOptions);
export const exportBookings = callable('exportBookings');
export const exportLedger = callable('exportLedger');
export const createFeed = callable('createFeed');
export const getFeed = callable('getFeed');
export const revokeFeed = callable('revokeFeed');

export const calendarFeed = onRequest(requestOptions, async (request, response) => {
  const { context } = deployedService();
  const { method, path } = request;
  const ifNoneMatch = request.get('If-None-Match');
  const { status, headers, body } = await serveFeed(context, { method, path, ifNoneMatch }).catch(
    (error: unknown): FeedResponse => {
      context.log.error('Could not serve a feed', { cause: describeError(error) });
      return { status: 503, headers: { 'Retry-After': '60' } };
    },
  );
  response
    .status(status)
    .type('text')
    .set(headers ?? {})
    .end(body);
});
