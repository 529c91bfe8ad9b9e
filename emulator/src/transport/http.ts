import { createServer } from 'node:http';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { FirestoreError, toFirestoreError } from '../errors.ts';
import type { Backend } from '../service/backend.ts';
import { MAX_REQUEST_BYTES, requestTooLarge } from '../wire/protos.ts';
import { serveControl } from './control.ts';
import { decodePath, errorToJson, sendJson } from './exchange.ts';
import { serveRest } from './rest.ts';
import { WebChannels } from './webchannel.ts';

/** JSON in a form body can be several times the size of the protobuf that the limit is for. */
const MAX_BODY_BYTES = 4 * MAX_REQUEST_BYTES;

async function readBody(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes <= MAX_BODY_BYTES) chunks.push(chunk);
  }
  if (bytes > MAX_BODY_BYTES) throw requestTooLarge();
  return Buffer.concat(chunks).toString();
}

function allowCrossOrigin({ headers }: IncomingMessage, response: ServerResponse): void {
  if (!headers.origin) return;
  response.setHeader('access-control-allow-origin', headers.origin);
  response.setHeader('access-control-allow-credentials', 'true');
  response.setHeader('access-control-allow-methods', 'GET, POST, PUT, PATCH, DELETE');
  response.setHeader(
    'access-control-allow-headers',
    headers['access-control-request-headers'] ?? '',
  );
  response.setHeader('access-control-expose-headers', 'x-http-session-id');
  response.setHeader('access-control-max-age', '3600');
  response.setHeader('vary', 'origin');
}

/** An HTTP/1.1 server that is bound to no port: connections are handed to it. */
export function createHttpServer(backend: Backend): Server {
  const channels = new WebChannels(backend);

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    allowCrossOrigin(request, response);
    const body = await readBody(request);
    if (request.method === 'OPTIONS') return response.writeHead(204).end();
    const [encodedPath = '', ...query] = (request.url ?? '').split('?');
    const path = decodePath(encodedPath);
    const parameters = new URLSearchParams(query.join('?'));
    const exchange = { request, response, path, parameters, body };
    if (path === '/') return response.end('Ok\n');
    if (path.startsWith('/emulator/')) return sendJson(response, serveControl(backend, exchange));
    if (path.startsWith('/v1/')) return sendJson(response, await serveRest(backend, exchange));
    if (path.endsWith('/channel')) return channels.serve(exchange);
    throw new FirestoreError('NOT_FOUND', `Nothing is served at ${path}.`);
  }

  // Idle connections stay open: closing one races with a client that is about to reuse it.
  const server = createServer({ keepAliveTimeout: 0 }, (request, response) => {
    serve(request, response).catch((error: unknown) => {
      if (request.errored || response.headersSent) return void response.destroy();
      const json = errorToJson(toFirestoreError(error, backend.log));
      sendJson(response, json, json.error.code);
    });
  });
  return server.on('close', () => channels.close());
}
