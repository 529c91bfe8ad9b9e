// Protobuf for Value, Document and Timestamp, straight to and from the native forms. These make up
// nearly all of the traffic, and the generated codecs would build three objects for each value.
import type { Long, Reader, Writer } from 'protobufjs';
import { invalid } from '../errors.ts';
import { GeoPoint, Reference, Timestamp } from '../values.ts';
import type { Document, Fields, Value } from '../values.ts';

const VARINT = 0;
const FIXED64 = 1;
const DELIMITED = 2;
const tag = (field: number, wireType: number): number => (field << 3) | wireType;

const BOOLEAN = tag(1, VARINT);
const INTEGER = tag(2, VARINT);
const DOUBLE = tag(3, FIXED64);
const REFERENCE = tag(5, DELIMITED);
const MAP = tag(6, DELIMITED);
const GEO_POINT = tag(8, DELIMITED);
const ARRAY = tag(9, DELIMITED);
const TIMESTAMP = tag(10, DELIMITED);
const NULL = tag(11, VARINT);
const STRING = tag(17, DELIMITED);
const BYTES = tag(18, DELIMITED);
const FIRST = tag(1, DELIMITED);
const SECOND = tag(2, DELIMITED);
const CREATE_TIME = tag(3, DELIMITED);
const UPDATE_TIME = tag(4, DELIMITED);

const MAX_SHARED_KEYS = 10_000;
const sharedKeys = new Map<string, string>();

/** Lets all documents hold one copy of each field name. */
function shareKey(key: string): string {
  const known = sharedKeys.get(key);
  if (known !== undefined) return known;
  if (sharedKeys.size >= MAX_SHARED_KEYS) sharedKeys.clear();
  sharedKeys.set(key, key);
  return key;
}

const endOf = (reader: Reader): number => reader.uint32() + reader.pos;

function readInteger(reader: Reader): bigint {
  const { low, high }: Long = reader.int64();
  const rounded = high * 2 ** 32 + (low >>> 0);
  return Number.isSafeInteger(rounded)
    ? BigInt(rounded)
    : (BigInt(high) << 32n) + BigInt(low >>> 0);
}

export function readMicros(reader: Reader, end: number): bigint {
  let micros = 0n;
  while (reader.pos < end) {
    const next = reader.uint32();
    if (next === tag(1, VARINT)) micros += readInteger(reader) * 1_000_000n;
    else if (next === tag(2, VARINT)) micros += BigInt(Math.floor(reader.int32() / 1000));
    else reader.skipType(next & 7);
  }
  return micros;
}

function readGeoPoint(reader: Reader, end: number): GeoPoint {
  let [latitude, longitude] = [0, 0];
  while (reader.pos < end) {
    const next = reader.uint32();
    if (next === tag(1, FIXED64)) latitude = reader.double();
    else if (next === tag(2, FIXED64)) longitude = reader.double();
    else reader.skipType(next & 7);
  }
  return new GeoPoint(latitude, longitude);
}

function readEntry(reader: Reader, end: number, into: Fields): void {
  let key = '';
  let value: Value = null;
  while (reader.pos < end) {
    const next = reader.uint32();
    if (next === FIRST) key = shareKey(reader.string());
    else if (next === SECOND) value = readValue(reader, endOf(reader));
    else reader.skipType(next & 7);
  }
  into.set(key, value);
}

function readCollection<T extends Fields | Value[]>(reader: Reader, end: number, into: T): T {
  while (reader.pos < end) {
    const next = reader.uint32();
    if (next !== FIRST) reader.skipType(next & 7);
    else if (Array.isArray(into)) into.push(readValue(reader, endOf(reader)));
    else readEntry(reader, endOf(reader), into);
  }
  return into;
}

function readTagged(reader: Reader): Value {
  switch (reader.uint32()) {
    case STRING:
      return reader.string();
    case INTEGER:
      return readInteger(reader);
    case BOOLEAN:
      return reader.bool();
    case DOUBLE:
      return reader.double();
    case MAP:
      return readCollection(reader, endOf(reader), new Map());
    case ARRAY:
      return readCollection(reader, endOf(reader), []);
    case TIMESTAMP:
      return new Timestamp(readMicros(reader, endOf(reader)));
    case NULL:
      reader.skip();
      return null;
    case REFERENCE:
      return new Reference(reader.string());
    case BYTES:
      // Copied, or the value would keep the whole request in memory.
      return new Uint8Array(reader.bytes());
    case GEO_POINT:
      return readGeoPoint(reader, endOf(reader));
    default:
      throw invalid('A value has an unknown type.');
  }
}

export function readValue(reader: Reader, end: number): Value {
  let value: Value | undefined;
  while (reader.pos < end) value = readTagged(reader);
  if (value === undefined) throw invalid('Cannot convert firestore.v1.Value with type unset.');
  return value;
}

export function readDocument(reader: Reader, end: number): Document {
  const document = { name: '', fields: new Map<string, Value>(), createTime: 0, updateTime: 0 };
  while (reader.pos < end) {
    const next = reader.uint32();
    if (next === SECOND) readEntry(reader, endOf(reader), document.fields);
    else if (next === FIRST) document.name = reader.string();
    else if (next === CREATE_TIME) document.createTime = Number(readMicros(reader, endOf(reader)));
    else if (next === UPDATE_TIME) document.updateTime = Number(readMicros(reader, endOf(reader)));
    else reader.skipType(next & 7);
  }
  return document;
}

/** Splits an instant as protobuf does: the fraction is never negative. */
export function splitMicros(micros: bigint | number): { seconds: number; nanos: number } {
  const whole = BigInt(micros);
  const fraction = ((whole % 1_000_000n) + 1_000_000n) % 1_000_000n;
  return { seconds: Number((whole - fraction) / 1_000_000n), nanos: Number(fraction) * 1000 };
}

export function writeMicros(micros: bigint | number, writer: Writer): Writer {
  const { seconds, nanos } = splitMicros(micros);
  return writer.uint32(tag(1, VARINT)).int64(seconds).uint32(tag(2, VARINT)).int32(nanos);
}

function writeEntries(fields: Fields, entryTag: number, writer: Writer): Writer {
  for (const [key, value] of fields) {
    writer.uint32(entryTag).fork().uint32(FIRST).string(key);
    writeValue(value, writer.uint32(SECOND).fork()).ldelim().ldelim();
  }
  return writer;
}

export function writeValue(value: Value, writer: Writer): Writer {
  switch (typeof value) {
    case 'string':
      return writer.uint32(STRING).string(value);
    case 'bigint': {
      const rounded = Number(value);
      return writer.uint32(INTEGER).int64(Number.isSafeInteger(rounded) ? rounded : `${value}`);
    }
    case 'boolean':
      return writer.uint32(BOOLEAN).bool(value);
    case 'number':
      return writer.uint32(DOUBLE).double(value);
  }
  if (value === null) return writer.uint32(NULL).uint32(0);
  if (value instanceof Map) return writeEntries(value, FIRST, writer.uint32(MAP).fork()).ldelim();
  if (value instanceof Reference) return writer.uint32(REFERENCE).string(value.name);
  if (value instanceof Uint8Array) return writer.uint32(BYTES).bytes(value);
  if (value instanceof Timestamp) {
    writeMicros(value.micros, writer.uint32(TIMESTAMP).fork());
  } else if (value instanceof GeoPoint) {
    writer.uint32(GEO_POINT).fork().uint32(tag(1, FIXED64)).double(value.latitude);
    writer.uint32(tag(2, FIXED64)).double(value.longitude);
  } else {
    writer.uint32(ARRAY).fork();
    for (const item of value) writeValue(item, writer.uint32(FIRST).fork()).ldelim();
  }
  return writer.ldelim();
}

/** A document that is listed only because it has descendants has no times, which is 0 here. */
export function writeDocument(document: Document, writer: Writer): Writer {
  writeEntries(document.fields, SECOND, writer.uint32(FIRST).string(document.name));
  if (document.updateTime === 0) return writer;
  writeMicros(document.createTime, writer.uint32(CREATE_TIME).fork()).ldelim();
  return writeMicros(document.updateTime, writer.uint32(UPDATE_TIME).fork()).ldelim();
}
