import type { Callables } from './define.ts';

export const deskCallables = {} satisfies Callables;
