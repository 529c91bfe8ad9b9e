import { createServer } from 'node:http';
import { createApp } from 'firebase-tools/lib/emulator/auth/server.js';
import type { AgentProjectState } from 'firebase-tools/lib/emulator/auth/state.js';
import { PROJECT_ID } from '../addresses.ts';
import { listen } from '../listen.ts';
import { DurableUsers } from './durable-users.ts';
import { servePart } from './serve-part.ts';

export interface AuthConfig {
  port: number;
  /** Without one, users are kept in memory only. */
  dataDir?: string;
}

servePart(async ({ port, dataDir }: AuthConfig) => {
  const states = new Map<string, AgentProjectState>();
  if (dataDir) states.set(PROJECT_ID, new DurableUsers(PROJECT_ID, dataDir));
  const server = createServer(await createApp(PROJECT_ID, undefined, states));
  server.keepAliveTimeout = 0;
  return { port: await listen(server, port) };
});
