import { GeoPoint, Reference, Timestamp, type Fields, type Value } from '../values.ts';
import type { Span } from './syntax/ast.ts';

export class Instant {
  constructor(readonly nanos: bigint) {}
}

export class Duration {
  constructor(readonly nanos: bigint) {}
}

export class Path {
  constructor(readonly segments: readonly string[]) {}

  toString(): string {
    return `/${this.segments.join('/')}`;
  }
}

export class ValueSet {
  private readonly byKey = new Map<string, RuleValue>();

  constructor(items: Iterable<RuleValue>) {
    for (const item of items) this.byKey.set(ValueSet.keyOf(item), item);
  }

  /** A set, unlike a list, takes 1 and 1.0 for the same member. */
  private static keyOf(item: RuleValue): string {
    return identityOf(typeof item === 'number' && Number.isInteger(item) ? BigInt(item) : item);
  }

  get items(): RuleValue[] {
    return [...this.byKey.values()];
  }

  get identity(): string {
    return JSON.stringify([...this.byKey.keys()].sort());
  }

  has(item: RuleValue): boolean {
    return this.byKey.has(ValueSet.keyOf(item));
  }
}

export class MapDiff {
  constructor(
    readonly after: RuleMap,
    readonly before: RuleMap,
  ) {}
}

export type RuleMap = Map<string, RuleValue>;

export interface ValueOfType {
  null: null;
  bool: boolean;
  int: bigint;
  float: number;
  string: string;
  bytes: Uint8Array;
  list: RuleValue[];
  map: RuleMap;
  set: ValueSet;
  map_diff: MapDiff;
  timestamp: Instant;
  duration: Duration;
  latlng: GeoPoint;
  path: Path;
}

export type TypeName = keyof ValueOfType;
export type RuleValue =
  | Exclude<Value, Timestamp | Reference | Value[] | Fields>
  | RuleValue[]
  | RuleMap
  | ValueSet
  | MapDiff
  | Instant
  | Duration
  | Path;

/** An error is a value: it travels through operators until `&&` or `||` absorbs it, or denies. */
export class Failure {
  /** The expression that it arose in. */
  at?: Span;

  constructor(readonly reason: string) {}
}

export function typeOf(value: RuleValue): TypeName {
  switch (typeof value) {
    case 'string':
      return 'string';
    case 'bigint':
      return 'int';
    case 'boolean':
      return 'bool';
    case 'number':
      return 'float';
  }
  if (value === null) return 'null';
  if (value instanceof Map) return 'map';
  if (Array.isArray(value)) return 'list';
  if (value instanceof Instant) return 'timestamp';
  if (value instanceof Duration) return 'duration';
  if (value instanceof ValueSet) return 'set';
  if (value instanceof MapDiff) return 'map_diff';
  if (value instanceof Path) return 'path';
  return value instanceof GeoPoint ? 'latlng' : 'bytes';
}

export const isNumber = (value: unknown): value is bigint | number =>
  typeof value === 'bigint' || typeof value === 'number';

/** A readable text that two values share exactly when they have the same type and content. */
export function identityOf(value: RuleValue): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'number') return `float(${value})`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(identityOf).join(', ')}]`;
  if (value instanceof Map) {
    const entries = [...value].map(([key, item]) => `${identityOf(key)}: ${identityOf(item)}`);
    return `{${entries.sort().join(', ')}}`;
  }
  if (value instanceof ValueSet) return `set(${value.identity})`;
  if (value instanceof MapDiff) return `map_diff(${identityOf([value.after, value.before])})`;
  if (value instanceof Path) return `path(${JSON.stringify(value.segments)})`;
  if (value instanceof GeoPoint) return `latlng(${value.latitude}, ${value.longitude})`;
  if (value instanceof Uint8Array) return `bytes(${Buffer.from(value).toString('hex')})`;
  return `${typeOf(value)}(${value.nanos} ns)`;
}

/** Equality inside lists and maps, where 1 differs from 1.0. */
export function identical(a: RuleValue | undefined, b: RuleValue | undefined): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object') return Object.is(a, b);
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, i) => identical(item, b[i]));
  }
  if (a instanceof Map && b instanceof Map) {
    return a.size === b.size && [...a].every(([key, item]) => identical(item, b.get(key)));
  }
  return typeOf(a) === typeOf(b) && identityOf(a) === identityOf(b);
}

/** The `==` operator, which turns an int into a float to compare it with one. */
export function equal(a: RuleValue, b: RuleValue): boolean {
  if (!isNumber(a) || !isNumber(b)) return identical(a, b);
  return typeof a === typeof b ? a === b : Number(a) === Number(b);
}

export const MAX_INT = 2n ** 63n - 1n;
export const MIN_INT = -(2n ** 63n);

export const checkedInt = (value: bigint): bigint | Failure =>
  value < MIN_INT || value > MAX_INT ? new Failure('integer overflow') : value;

const convertedMaps = new WeakMap<Fields, RuleMap>();

export function fromStored(value: Value): RuleValue {
  if (typeof value !== 'object') return value;
  if (value instanceof Timestamp) return new Instant(value.micros * 1000n);
  if (value instanceof Reference) return new Path(value.name.split('/').slice(2));
  if (Array.isArray(value)) return value.map(fromStored);
  if (!(value instanceof Map)) return value;
  let map = convertedMaps.get(value);
  if (!map) {
    map = new Map([...value].map(([key, item]) => [key, fromStored(item)]));
    convertedMaps.set(value, map);
  }
  return map;
}

/** Converts the claims of a token. */
export function fromJson(json: unknown): RuleValue {
  if (typeof json === 'number') return Number.isSafeInteger(json) ? BigInt(json) : json;
  if (typeof json === 'string' || typeof json === 'boolean') return json;
  if (typeof json !== 'object' || json === null) return null;
  if (Array.isArray(json)) return json.map(fromJson);
  return new Map(Object.entries(json).map(([key, item]) => [key, fromJson(item)]));
}
