import { onSchedule } from 'firebase-functions/v2/scheduler';
import { callable, deployedService } from '../deployed.ts';
import { scheduleOptions } from '../settings.ts';
import { readWorkerSettings, secretNames } from './settings.ts';
import { runPublishing, runWorkers } from './workers.ts';

/** A busy run hands over to the next minute's, and has the rest of its timeout to settle. */
const BUDGET_MS = 55_000;
const options = { ...scheduleOptions, timeoutSeconds: 180, timeZone: 'UTC' };

// Read on loading as well, so that a setting which makes no sense stops the deploy.
readWorkerSettings(process.env);

export const runBackgroundWork = onSchedule(
  { ...options, schedule: 'every 1 minutes', secrets: secretNames(process.env) },
  () => runWorkers(deployedService().context, { budgetMs: BUDGET_MS }),
);

export const publishOpenDays = onSchedule({ ...options, schedule: '5 0 * * *' }, () =>
  runPublishing(deployedService().context, BUDGET_MS),
);

export const createWebhookEndpoint = callable('createWebhookEndpoint');
export const updateWebhookEndpoint = callable('updateWebhookEndpoint');
export const rotateWebhookSecret = callable('rotateWebhookSecret');
export const deleteWebhookEndpoint = callable('deleteWebhookEndpoint');
export const listWebhookEndpoints = callable('listWebhookEndpoints');
export const testWebhookEndpoint = callable('testWebhookEndpoint');

export const listDeadLetters = callable('listDeadLetters');
export const replayDeadLetters = callable('replayDeadLetters');
export const discardDeadLetters = callable('discardDeadLetters');
