// ProtoJSON, which REST and WebChannel speak, to and from the same forms as the binary codec's.
import protobuf from 'protobufjs';
import type { Field, Type } from 'protobufjs';
import { invalid } from '../errors.ts';
import { GeoPoint, Reference, Timestamp } from '../values.ts';
import type { Document, Fields, Value } from '../values.ts';
import { splitMicros } from './value-codec.ts';

type JsonObject = Record<string, unknown>;

function malformed(what: string, json: unknown): Error {
  return invalid(
    `Invalid JSON payload: expected ${what}, got ${JSON.stringify(json)?.slice(0, 80)}.`,
  );
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw invalid(`Invalid JSON payload: ${(error as Error).message}`);
  }
}

export function asObject(json: unknown): JsonObject {
  if (typeof json === 'object' && json !== null && !Array.isArray(json)) return json as JsonObject;
  throw malformed('an object', json);
}

function asArray(json: unknown): unknown[] {
  if (Array.isArray(json)) return json;
  throw malformed('an array', json);
}

function asString(json: unknown): string {
  if (typeof json === 'string') return json;
  throw malformed('a string', json);
}

function asBoolean(json: unknown): boolean {
  if (String(json) === 'true' || String(json) === 'false') return String(json) === 'true';
  throw malformed('a boolean', json);
}

function asInteger(json: unknown): bigint {
  const integer = /^-?\d+$/.test(String(json)) ? BigInt(String(json)) : undefined;
  if (integer !== undefined && BigInt.asIntN(64, integer) === integer) return integer;
  throw malformed('a 64-bit integer', json);
}

function asDouble(json: unknown): number {
  if (typeof json === 'number') return json;
  if (json === 'NaN' || !Number.isNaN(Number(asString(json)))) return Number(json);
  throw malformed('a number', json);
}

function microsFromJson(json: unknown): bigint {
  const [, whole, fraction = '', zone] =
    /^(.+T[\d:]+)(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)$/.exec(asString(json)) ?? [];
  const millis = Date.parse(`${whole}${zone}`);
  if (Number.isNaN(millis)) throw malformed('an RFC 3339 time', json);
  return BigInt(millis) * 1000n + BigInt(fraction.padEnd(6, '0').slice(0, 6));
}

function microsToJson(micros: bigint | number): string {
  const { seconds, nanos } = splitMicros(micros);
  const fraction = String(nanos / 1000).padStart(6, '0');
  return new Date(seconds * 1000).toISOString().replace('.000Z', `.${fraction}Z`);
}

const fieldsFromJson = (json: unknown): Fields =>
  new Map(Object.entries(asObject(json ?? {})).map(([key, item]) => [key, valueFromJson(item)]));

const fieldsToJson = (fields: Fields): JsonObject =>
  Object.fromEntries(Array.from(fields, ([key, value]) => [key, valueToJson(value)]));

const VALUE_READERS = new Map<string, (json: unknown) => Value>([
  ['nullValue', () => null],
  ['booleanValue', asBoolean],
  ['integerValue', asInteger],
  ['doubleValue', asDouble],
  ['stringValue', asString],
  ['timestampValue', (json) => new Timestamp(microsFromJson(json))],
  ['bytesValue', (json) => new Uint8Array(Buffer.from(asString(json), 'base64'))],
  ['referenceValue', (json) => new Reference(asString(json))],
  ['arrayValue', (json) => asArray(asObject(json).values ?? []).map(valueFromJson)],
  ['mapValue', (json) => fieldsFromJson(asObject(json).fields)],
  [
    'geoPointValue',
    (json) => {
      const { latitude = 0, longitude = 0 } = asObject(json);
      return new GeoPoint(asDouble(latitude), asDouble(longitude));
    },
  ],
]);

function valueFromJson(json: unknown): Value {
  const [entry, extra] = Object.entries(asObject(json));
  const read = entry && !extra && VALUE_READERS.get(entry[0]);
  if (!read) throw malformed('a value with one type', json);
  return read(entry[1]);
}

function valueToJson(value: Value): JsonObject {
  if (value === null) return { nullValue: null };
  if (typeof value === 'string') return { stringValue: value };
  if (typeof value === 'boolean') return { booleanValue: value };
  if (typeof value === 'bigint') return { integerValue: String(value) };
  if (Object.is(value, -0)) return { doubleValue: '-0' };
  if (typeof value === 'number')
    return { doubleValue: Number.isFinite(value) ? value : `${value}` };
  if (value instanceof Map) return { mapValue: { fields: fieldsToJson(value) } };
  if (value instanceof Timestamp) return { timestampValue: microsToJson(value.micros) };
  if (value instanceof Reference) return { referenceValue: value.name };
  if (value instanceof GeoPoint) return { geoPointValue: value };
  if (value instanceof Uint8Array) return { bytesValue: Buffer.from(value).toString('base64') };
  return { arrayValue: { values: value.map(valueToJson) } };
}

function documentToJson({ name, fields, createTime, updateTime }: Document): JsonObject {
  if (updateTime === 0) return { name };
  const times = { createTime: microsToJson(createTime), updateTime: microsToJson(updateTime) };
  return { name, fields: fieldsToJson(fields), ...times };
}

function fieldFromJson(field: Field, json: unknown): unknown {
  const type = field.resolvedType;
  if (type instanceof protobuf.Type) return messageFromJson(type, json);
  if (type) {
    const name = typeof json === 'number' ? type.valuesById[json] : asString(json);
    if (name !== undefined && Object.hasOwn(type.values, name)) return name;
    throw malformed(`one of ${Object.keys(type.values).join(', ')}`, json);
  }
  if (field.type === 'string') return asString(json);
  if (field.type === 'bool') return asBoolean(json);
  if (field.type === 'bytes') return Buffer.from(asString(json), 'base64');
  return field.type === 'double' ? asDouble(json) : Number(asInteger(json));
}

export function messageFromJson(type: Type, json: unknown): unknown {
  if (type.name === 'Value') return valueFromJson(json);
  if (type.name === 'Timestamp') return Number(microsFromJson(json));
  if (type.name.startsWith('Int') && typeof json !== 'object') json = { value: json };
  const object = asObject(json);
  const unknown = Object.keys(object).find((key) => !Object.hasOwn(type.fields, key));
  if (unknown) throw invalid(`Invalid JSON payload: unknown name "${unknown}" in ${type.name}.`);
  if (type.name === 'Document') {
    return { name: asString(object.name ?? ''), fields: fieldsFromJson(object.fields) };
  }
  const message: JsonObject = {};
  for (const field of type.fieldsArray) {
    const item = object[field.name] ?? undefined;
    if (field.repeated)
      message[field.name] = asArray(item ?? []).map((x) => fieldFromJson(field, x));
    else if (item !== undefined && !field.map) message[field.name] = fieldFromJson(field, item);
  }
  return message;
}

function fieldToJson(field: Field, item: unknown): unknown {
  const type = field.resolvedType;
  if (type instanceof protobuf.Type) return messageToJson(type, item);
  if (type) return type.valuesById[item as number];
  return item instanceof Uint8Array ? Buffer.from(item).toString('base64') : item;
}

export function messageToJson(type: Type, message: unknown): unknown {
  if (type.name === 'Value') return valueToJson(message as Value);
  if (type.name === 'Timestamp') return microsToJson(message as number);
  if (type.name === 'Document') return documentToJson(message as Document);
  const json: JsonObject = {};
  for (const field of type.fieldsArray) {
    const item = (message as JsonObject)[field.name];
    if (item === undefined) continue;
    if (field.repeated) json[field.name] = asArray(item).map((x) => fieldToJson(field, x));
    else if (field.map) json[field.name] = fieldsToJson(new Map(Object.entries(item as object)));
    else json[field.name] = fieldToJson(field, item);
  }
  return json;
}
