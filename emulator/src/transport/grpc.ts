import * as grpc from '@grpc/grpc-js';
import { toFirestoreError } from '../errors.ts';
import type { Backend } from '../service/backend.ts';
import { identify } from '../service/caller.ts';
import type { Caller } from '../service/caller.ts';
import { dispatch } from '../service/dispatch.ts';
import { Stream } from '../service/streams.ts';
import { decodeRequest, encodeResponse, rpcs, SERVICE_NAME } from '../wire/protos.ts';
import type { Rpc } from '../wire/protos.ts';

type Incoming = grpc.ServerUnaryCall<Buffer, object>;
type Duplex = grpc.ServerDuplexStream<Buffer, object>;

/** Hands each message on without waiting for the one before, so that an answer is one write. */
class UnbufferedCall extends grpc.ServerInterceptingCall {
  override sendMessage(message: unknown, callback: () => void): void {
    super.sendMessage(message, () => {});
    callback();
  }
}

const callerOf = ({ metadata }: Incoming | Duplex): Caller =>
  identify(metadata.get('authorization')[0]?.toString());

function statusOf(error: unknown, { log }: Backend): Partial<grpc.StatusObject> {
  const { code, message } = toFirestoreError(error, log);
  return { code, details: message };
}

async function answer(backend: Backend, rpc: Rpc, incoming: Incoming): Promise<object> {
  const call = { backend, caller: callerOf(incoming), isCancelled: () => incoming.cancelled };
  return dispatch(call, rpc.name, decodeRequest(rpc, incoming.request));
}

function serveDuplex(backend: Backend, rpc: Rpc, duplex: Duplex): void {
  const fail = (error: unknown): unknown => duplex.emit('error', statusOf(error, backend));
  try {
    const stream = new Stream(backend, callerOf(duplex), rpc.name, {
      send: (response) => duplex.write(response),
      end: (error) => (error ? fail(error) : duplex.end()),
    });
    duplex.on('data', (bytes: Buffer) => stream.receive(() => decodeRequest(rpc, bytes)));
    duplex.on('end', () => stream.finish());
    duplex.on('cancelled', () => stream.close());
  } catch (error) {
    fail(error);
  }
}

function handlerOf(backend: Backend, rpc: Rpc): [string, grpc.UntypedHandleCall] {
  if (rpc.requestStream) return ['bidi', (duplex: Duplex) => serveDuplex(backend, rpc, duplex)];
  const unary: grpc.handleUnaryCall<Buffer, object> = (incoming, respond) => {
    answer(backend, rpc, incoming).then(
      (response) => respond(null, response),
      (error: unknown) => respond(statusOf(error, backend)),
    );
  };
  const streaming: grpc.handleServerStreamingCall<Buffer, object> = (incoming) => {
    // The server SDK takes an error that comes without headers for a lost connection, and retries.
    incoming.sendMetadata(new grpc.Metadata());
    answer(backend, rpc, incoming).then(
      (responses) => {
        for (const response of responses as object[]) incoming.write(response);
        incoming.end();
      },
      (error: unknown) => incoming.emit('error', statusOf(error, backend)),
    );
  };
  return rpc.responseStream ? ['serverStream', streaming] : ['unary', unary];
}

/** A gRPC server that is bound to no port: connections are handed to it. */
export function createGrpcServer(backend: Backend): grpc.ConnectionInjector {
  const server = new grpc.Server({
    'grpc.enable_channelz': 0,
    // The limit is checked on decoding, which answers as production does.
    'grpc.max_receive_message_length': -1,
    interceptors: [(_method, next) => new UnbufferedCall(next)],
  });
  for (const rpc of rpcs.values()) {
    const [type, handler] = handlerOf(backend, rpc);
    const serialize = (response: object): Buffer => encodeResponse(rpc, response);
    server.register(`/${SERVICE_NAME}/${rpc.name}`, handler, serialize, (bytes) => bytes, type);
  }
  return server.createConnectionInjector(grpc.ServerCredentials.createInsecure());
}
