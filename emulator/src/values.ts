/** An instant, in microseconds since the epoch: the precision that Firestore stores. */
export class Timestamp {
  constructor(readonly micros: bigint) {}
}

/** A full resource name: `projects/p/databases/(default)/documents/rooms/a`. */
export class Reference {
  constructor(readonly name: string) {}
}

export class GeoPoint {
  constructor(
    readonly latitude: number,
    readonly longitude: number,
  ) {}
}

/** A stored value. An integer is a `bigint` and a double a `number`. Values are never mutated. */
export type Value =
  | null
  | boolean
  | bigint
  | number
  | Timestamp
  | string
  | Uint8Array
  | Reference
  | GeoPoint
  | Value[]
  | Fields;

export type Fields = Map<string, Value>;

/** The segments of a dotted field path, without quoting. */
export type FieldPath = readonly string[];

export interface Document {
  /** The full resource name. */
  readonly name: string;
  readonly fields: Fields;
  /** Microseconds since the epoch, as are all of the server's own times. */
  readonly createTime: number;
  readonly updateTime: number;
}

export type Operator =
  | 'EQUAL'
  | 'NOT_EQUAL'
  | 'LESS_THAN'
  | 'LESS_THAN_OR_EQUAL'
  | 'GREATER_THAN'
  | 'GREATER_THAN_OR_EQUAL'
  | 'ARRAY_CONTAINS'
  | 'NOT_IN';

/**
 * One term of a query in disjunctive normal form. `in` and `array-contains-any` have become one
 * branch for each value, and the null and NaN filters have become `EQUAL` or `NOT_EQUAL`.
 */
export interface Condition {
  readonly field: FieldPath;
  readonly op: Operator;
  readonly value: Value;
}

export interface Order {
  readonly field: FieldPath;
  readonly descending: boolean;
}

function typeRank(value: Value): number {
  switch (typeof value) {
    case 'boolean':
      return 1;
    case 'bigint':
    case 'number':
      return 2;
    case 'string':
      return 4;
  }
  if (value === null) return 0;
  if (value instanceof Timestamp) return 3;
  if (value instanceof Uint8Array) return 5;
  if (value instanceof Reference) return 6;
  if (value instanceof GeoPoint) return 7;
  if (Array.isArray(value)) return 8;
  return isVector(value) ? 9 : 10;
}

const isVector = (map: Fields): boolean => map.get('__type__') === '__vector__';

/** Orders two values by type alone. Integers and doubles are one type. */
export const compareTypes = (a: Value, b: Value): number => typeRank(a) - typeRank(b);

function compareNumbers(a: number | bigint, b: number | bigint): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(Number.isNaN(b)) - Number(Number.isNaN(a));
}

function firstDifference(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  let i = 0;
  while (i < shared && a.charCodeAt(i) === b.charCodeAt(i)) i++;
  return i;
}

/** Orders by UTF-8 bytes two strings that first differ at `i`. */
function compareAt(a: string, b: string, i: number): number {
  if (i === a.length || i === b.length) return a.length - b.length;
  const left = a.charCodeAt(i);
  const right = b.charCodeAt(i);
  // Surrogates stand for code points above every other UTF-16 unit.
  const leftIsSurrogate = (left & 0xf800) === 0xd800;
  if (leftIsSurrogate === ((right & 0xf800) === 0xd800)) return left - right;
  return leftIsSurrogate ? 1 : -1;
}

export const compareStrings = (a: string, b: string): number =>
  compareAt(a, b, firstDifference(a, b));

/** The number of an id such as `__id7__`, and for any other id `Infinity`. */
function numericId(name: string, start: number): bigint | number {
  const match = name.startsWith('__id', start) && /^__id(-?\d+)__(?:\/|$)/.exec(name.slice(start));
  return match ? BigInt(match[1] as string) : Infinity;
}

/** Orders resource names segment by segment. Numeric ids, which bound `recursiveDelete`, lead. */
export function compareNames(a: string, b: string): number {
  const i = firstDifference(a, b);
  const start = a.lastIndexOf('/', i - 1) + 1;
  const byNumber = compareNumbers(numericId(a, start), numericId(b, start));
  if (byNumber !== 0) return byNumber;
  if (a[i] === '/') return i < b.length ? -1 : 1;
  if (b[i] === '/') return i < a.length ? 1 : -1;
  return compareAt(a, b, i);
}

function compareArrays(a: Value[], b: Value[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareValues(a[i] as Value, b[i] as Value);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

const sortedEntries = (map: Fields): Value[] => [...map].sort(([a], [b]) => compareStrings(a, b));

function compareMaps(a: Fields, b: Fields): number {
  const dimensions = (map: Fields): number =>
    (map.get('value') as Value[] | undefined)?.length ?? 0;
  if (isVector(a) && dimensions(a) !== dimensions(b)) return dimensions(a) - dimensions(b);
  return compareArrays(sortedEntries(a), sortedEntries(b));
}

/** Firestore's total order. NaN equals itself and comes before every other number. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  const byType = compareTypes(a, b);
  if (byType !== 0) return byType;
  if (typeof a === 'string') return compareStrings(a, b as string);
  if (typeof a !== 'object') return compareNumbers(a as number, b as number);
  if (a instanceof Reference) return compareNames(a.name, (b as Reference).name);
  if (a instanceof Timestamp) return compareNumbers(a.micros, (b as Timestamp).micros);
  if (a instanceof Uint8Array) return Buffer.compare(a, b as Uint8Array);
  if (Array.isArray(a)) return compareArrays(a, b as Value[]);
  if (a instanceof GeoPoint) {
    const { latitude, longitude } = b as GeoPoint;
    return a.latitude - latitude || a.longitude - longitude;
  }
  return compareMaps(a as Fields, b as Fields);
}

/** Equality as queries and array transforms see it: 1 equals 1.0. */
export function equalValues(a: Value, b: Value): boolean {
  return a === b || (typeof a !== 'string' && compareValues(a, b) === 0);
}

/** Equality as storage sees it: 1 differs from 1.0, and 0 from -0. */
export function identicalValues(a: Value | undefined, b: Value | undefined): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === b) return Object.is(a, b);
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, i) => identicalValues(item, b[i]));
  }
  if (a instanceof Map && b instanceof Map) {
    if (a.size !== b.size) return false;
    for (const [key, item] of a) if (!identicalValues(item, b.get(key))) return false;
    return true;
  }
  return compareValues(a, b) === 0;
}

export const isNumeric = (value: Value | undefined): value is bigint | number =>
  typeof value === 'bigint' || typeof value === 'number';

export const isInt64 = (integer: bigint): boolean => BigInt.asIntN(64, integer) === integer;

/** Text that two values share exactly when `equalValues` holds, for use as a key. */
export function valueKey(value: Value): string {
  if (typeof value === 'string') return `s${value.length}:${value}`;
  if (isNumeric(value)) return `n${Number.isInteger(value) ? BigInt(value) : value};`;
  if (value === null || typeof value === 'boolean') return `${value};`;
  if (value instanceof Timestamp) return `t${value.micros};`;
  if (value instanceof Reference) return `r${valueKey(value.name)}`;
  if (value instanceof GeoPoint) return `g${value.latitude},${value.longitude};`;
  if (value instanceof Uint8Array) return `b${Buffer.from(value).toString('base64')};`;
  if (Array.isArray(value)) return `[${value.map(valueKey).join('')}]`;
  return `m${valueKey(sortedEntries(value))}`;
}
