import { once } from 'node:events';
import { createServer } from 'node:net';
import type { AddressInfo, Socket } from 'node:net';
import type { Backend } from '../service/backend.ts';
import { createGrpcServer } from './grpc.ts';
import { createHttpServer } from './http.ts';

export const LOOPBACK = '127.0.0.1';

/** An HTTP/2 connection opens with `PRI`, and no HTTP/1.1 method begins so. */
const HTTP2_PREFACE = 'PRI';

export interface OpenPort {
  port: number;
  close(): Promise<void>;
}

/** Serves gRPC and HTTP/1.1 on one loopback port, telling them apart by their first bytes. */
export async function openPort(backend: Backend, port: number): Promise<OpenPort> {
  const grpc = createGrpcServer(backend);
  const http = createHttpServer(backend);
  const sockets = new Set<Socket>();

  function route(socket: Socket): void {
    const head = socket.read(HTTP2_PREFACE.length) as Buffer | null;
    if (!head) return void socket.once('readable', () => route(socket));
    if (socket.readableEnded) return;
    socket.unshift(head);
    if (head.toString('latin1') === HTTP2_PREFACE) grpc.injectConnection(socket);
    else http.emit('connection', socket);
  }

  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy());
    route(socket);
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = once(server.close(), 'close');
      http.close();
      grpc.destroy();
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}
