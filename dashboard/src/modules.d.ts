/// <reference types="vite/client" />

/** `backend/hosting.ts` or `backend/local-stack.ts`, as vite.config.ts decides. */
declare module '#connect' {
  export function connect(): Promise<import('./backend/connection.ts').Connection>;
}
