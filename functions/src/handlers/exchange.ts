import type { exchangeCallables } from '@slotlock/core/contract/exchange';
import type { Handlers } from '../context.ts';

export const exchangeHandlers: Handlers<typeof exchangeCallables> = {};
