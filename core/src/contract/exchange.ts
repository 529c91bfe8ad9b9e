import type { Callables } from './define.ts';

export const exchangeCallables = {} satisfies Callables;
