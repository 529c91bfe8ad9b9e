import { once } from 'node:events';
import { createServer, type AddressInfo, type Server } from 'node:net';
import { LOOPBACK } from './addresses.ts';

/** Listens on loopback only, and gives the port (useful when 0 asked for a free one). */
export async function listen(server: Server, port: number): Promise<number> {
  // The default backlog of 511 drops connections when thousands of callers arrive at once.
  server.listen({ port, host: LOOPBACK, backlog: 4096 });
  await once(server, 'listening');
  return (server.address() as AddressInfo).port;
}

export async function isPortFree(port: number): Promise<boolean> {
  const server = createServer();
  try {
    await listen(server, port);
  } catch {
    return false;
  }
  await new Promise((resolve) => server.close(resolve));
  return true;
}
