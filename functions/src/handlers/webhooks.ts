import { randomUUID } from 'node:crypto';
import { toIso } from '@slotlock/core';
import type { webhookCallables } from '@slotlock/core/contract/webhooks';
import { changeDeadLetters, listDeadLetters } from '../background/queue/dead-letters.ts';
import { reasonFor } from '../background/queue/outcome.ts';
import { readWebhookSettings } from '../background/settings.ts';
import { deliver } from '../background/webhooks/deliver.ts';
import * as endpoints from '../background/webhooks/endpoints.ts';
import type { Handlers } from '../context.ts';

export const webhookHandlers: Handlers<typeof webhookCallables> = {
  createWebhookEndpoint: endpoints.createEndpoint,
  updateWebhookEndpoint: endpoints.updateEndpoint,
  rotateWebhookSecret: endpoints.rotateSecret,
  deleteWebhookEndpoint: endpoints.deleteEndpoint,

  listWebhookEndpoints: async ({ db }) => ({
    endpoints: (await endpoints.readEndpoints(db)).map(endpoints.presentEndpoint),
  }),

  async testWebhookEndpoint(context, { uid }, { endpointId }) {
    const endpoint = await endpoints.requireEndpoint(context.db, endpointId);
    const id = randomUUID();
    const timestamp = toIso(context.now());
    const body = JSON.stringify({ id, type: 'webhook.test', timestamp, data: { actorId: uid } });
    return deliver(context, readWebhookSettings(process.env), endpoint, { id, body }).then(
      () => ({ delivered: true }),
      (error: unknown) => ({ delivered: false, error: reasonFor(error) }),
    );
  },

  listDeadLetters: (context, _actor, request) => listDeadLetters(context, request),

  replayDeadLetters: async (context, _actor, request) => ({
    replayed: await changeDeadLetters(context, request, (transaction, entry) =>
      transaction.setState(entry, { dueAt: context.now() }),
    ),
  }),

  discardDeadLetters: async (context, _actor, request) => ({
    discarded: await changeDeadLetters(context, request, (transaction, entry) =>
      transaction.finish(entry),
    ),
  }),
};
