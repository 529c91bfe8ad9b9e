import type { deskCallables } from '@slotlock/core/contract/desk';
import type { Handlers } from '../context.ts';

export const deskHandlers: Handlers<typeof deskCallables> = {};
