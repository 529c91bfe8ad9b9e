import type { Callables } from './define.ts';

export const webhookCallables = {} satisfies Callables;
