import { z } from 'zod';
import { EVENT_TYPES } from '../events.ts';
import type { Callables } from './define.ts';
import * as field from './fields.ts';
import { instant } from './shapes.ts';

const url = field.text
  .max(2000)
  .regex(/^https?:\/\/\S+$/i, 'must be an address such as https://example.com/hooks');

const eventTypes = z
  .array(z.enum(EVENT_TYPES))
  .max(EVENT_TYPES.length)
  .describe('The events to send. An empty list means all, future types included.');

const endpoint = z.object({
  id: z.string(),
  url: z.string(),
  description: z.string(),
  eventTypes,
  disabled: z.boolean().describe('Set by an admin, or by an answer of 410 Gone.'),
  createdAt: instant,
});

const queue = z.enum(['webhooks', 'mails', 'timers', 'events']);

const deadLetter = z.object({
  id: z.string(),
  queue,
  type: z.string().describe('The type of the event, or the kind of timer.'),
  attempts: z.int(),
  error: z.string().describe('Why the last attempt failed.'),
  failedAt: instant,
  eventId: z.string().optional(),
  endpointId: z.string().optional(),
  bookingId: z.string().optional(),
  resourceId: z.string().optional(),
});

export type WebhookEndpoint = z.output<typeof endpoint>;
export type QueueName = z.output<typeof queue>;
export type DeadLetter = z.output<typeof deadLetter>;

const byId = z.strictObject({ endpointId: field.documentId });
const withSecret = z.object({
  endpoint,
  secret: z.string().describe('Verifies signatures. Only a repeat of this request shows it again.'),
});
const someDeadLetters = z.strictObject({
  queue: queue.default('webhooks'),
  ids: field.parts(field.documentId),
});

export const webhookCallables = {
  createWebhookEndpoint: {
    who: 'admin',
    summary: 'Adds an address that receives every later event, signed with a new secret.',
    request: z.strictObject({
      key: field.key,
      url,
      description: field.shortText.default(''),
      eventTypes: eventTypes.default([]),
    }),
    result: withSecret,
  },
  updateWebhookEndpoint: {
    who: 'admin',
    summary: 'Changes the fields given, and keeps the others. Safe to repeat.',
    request: byId.extend({
      url: url.optional(),
      description: field.shortText.optional(),
      eventTypes: eventTypes.optional(),
      disabled: z.boolean().optional(),
    }),
    result: z.object({ endpoint }),
  },
  rotateWebhookSecret: {
    who: 'admin',
    summary: 'Gives an endpoint a new secret. The old one signs beside it for 24 hours.',
    request: byId.extend({ key: field.key }),
    result: withSecret,
  },
  deleteWebhookEndpoint: {
    who: 'admin',
    summary: 'Removes an endpoint, and sends it nothing more. Safe to repeat.',
    request: byId,
    result: z.object({ endpointId: z.string() }),
  },
  listWebhookEndpoints: {
    who: 'admin',
    summary: 'Lists the endpoints, oldest first, without their secrets.',
    request: z.strictObject({}),
    result: z.object({ endpoints: z.array(endpoint) }),
  },
  testWebhookEndpoint: {
    who: 'admin',
    summary: 'Sends one signed `webhook.test` message now, and says how it went.',
    request: byId,
    result: z.object({ delivered: z.boolean(), error: z.string().optional() }),
  },
  listDeadLetters: {
    who: 'admin',
    summary: 'Lists failed deliveries, or other work that was given up on, latest first.',
    request: z.strictObject({
      queue: queue.default('webhooks'),
      endpointId: field.documentId.optional().describe('For the webhooks queue.'),
      ...field.page,
    }),
    result: z.object({ deadLetters: z.array(deadLetter), cursor: z.string().optional() }),
  },
  replayDeadLetters: {
    who: 'admin',
    summary: 'Queues dead letters again, with a full set of attempts. Safe to repeat.',
    request: someDeadLetters,
    result: z.object({ replayed: z.int().describe('How many of the ids were dead letters.') }),
  },
  discardDeadLetters: {
    who: 'admin',
    summary: 'Takes dead letters off the list for good. Safe to repeat.',
    request: someDeadLetters,
    result: z.object({ discarded: z.int().describe('How many of the ids were dead letters.') }),
  },
} satisfies Callables;
