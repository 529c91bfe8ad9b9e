import descriptor from '@google-cloud/firestore/build/protos/v1.json' with { type: 'json' };
import protobuf from 'protobufjs';
import type { INamespace, Reader, Type, Writer } from 'protobufjs';
import { FirestoreError, invalid } from '../errors.ts';
import * as codec from './value-codec.ts';

export const MAX_REQUEST_BYTES = 10 * 1024 * 1024;

export const requestTooLarge = (): FirestoreError =>
  invalid(`Request payload size exceeds the limit: ${MAX_REQUEST_BYTES} bytes.`);

const root = protobuf.Root.fromJSON(descriptor as INamespace);

// The web SDK's transactions send `verify`, which the server SDK's protos leave out.
root.lookupType('google.firestore.v1.Write').add(new protobuf.Field('verify', 5, 'string'));
root.resolveAll();

/** Makes the generated codecs of every enclosing message use a native form for one type. */
function useNativeForm<T>(
  typeName: string,
  read: (reader: Reader, end: number) => T,
  write: (native: T, writer: Writer) => Writer,
): void {
  Object.assign(root.lookupType(typeName), {
    // Boxed until `toObject`, which would take a bare null for an absent field.
    decode: (input: Reader | Uint8Array, length?: number) => {
      const reader = input instanceof protobuf.Reader ? input : protobuf.Reader.create(input);
      return { native: read(reader, length === undefined ? reader.len : reader.pos + length) };
    },
    toObject: (box: { native: T }) => box.native,
    encode: (native: T, writer = protobuf.Writer.create()) => write(native, writer),
  });
}

useNativeForm('google.firestore.v1.Value', codec.readValue, codec.writeValue);
useNativeForm('google.firestore.v1.Document', codec.readDocument, codec.writeDocument);
useNativeForm(
  'google.protobuf.Timestamp',
  (reader, end) => Number(codec.readMicros(reader, end)),
  codec.writeMicros,
);

export interface Rpc {
  name: string;
  request: Type;
  response: Type;
  requestStream: boolean;
  responseStream: boolean;
}

export const SERVICE_NAME = 'google.firestore.v1.Firestore';

export const rpcs = new Map<string, Rpc>(
  root.lookupService(SERVICE_NAME).methodsArray.map((method) => [
    method.name,
    {
      name: method.name,
      request: method.resolvedRequestType as Type,
      response: method.resolvedResponseType as Type,
      requestStream: method.requestStream === true,
      responseStream: method.responseStream === true,
    },
  ]),
);

export function decodeRequest(rpc: Rpc, bytes: Uint8Array): object {
  if (bytes.length > MAX_REQUEST_BYTES) throw requestTooLarge();
  try {
    const message = rpc.request.decode(bytes);
    return rpc.request.toObject(message, { enums: String, longs: Number, arrays: true });
  } catch (error) {
    throw error instanceof FirestoreError ? error : invalid(`Malformed request: ${String(error)}`);
  }
}

export const encodeResponse = (rpc: Rpc, message: object): Buffer =>
  rpc.response.encode(message).finish() as Buffer;
