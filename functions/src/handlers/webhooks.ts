import type { webhookCallables } from '@slotlock/core/contract/webhooks';
import type { Handlers } from '../context.ts';

export const webhookHandlers: Handlers<typeof webhookCallables> = {};
