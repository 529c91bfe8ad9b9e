import { GeoPoint } from '../../values.ts';
import { checkedInt, Failure, MAX_INT, MIN_INT } from '../values.ts';
import { overload, type Library, type Overload } from './signature.ts';

const FLOAT_TEXT = /^[+-]?(?:NaN|Infinity|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)$/;
const EARTH_RADIUS_METRES = 6_371_010;

/** Truncates, as a Java cast does: NaN is 0 and what is out of range stops at the nearest end. */
function truncate(value: number): bigint {
  if (Number.isNaN(value)) return 0n;
  if (Math.abs(value) < 2 ** 63) return BigInt(Math.trunc(value));
  return value > 0 ? MAX_INT : MIN_INT;
}

const floatFunction = (apply: (value: number) => number | boolean): Overload =>
  overload(['number'], (value) => apply(Number(value)));

function distanceMetres(from: GeoPoint, to: GeoPoint): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const narrowing = Math.cos(radians(from.latitude)) * Math.cos(radians(to.latitude));
  const arc =
    haversine(to.latitude - from.latitude) + narrowing * haversine(to.longitude - from.longitude);
  return 2 * EARTH_RADIUS_METRES * Math.asin(Math.sqrt(Math.min(1, arc)));
}

/** The reference also lists `bool()` and `math.isInfinite()`, but Google's emulator has neither. */
export const numberFunctions: Library = {
  int: [
    overload(['int'], (value) => value),
    overload(['float'], truncate),
    overload(['string'], (text) =>
      /^[+-]?\d+$/.test(text) ? checkedInt(BigInt(text)) : new Failure(`'${text}' is not an int`),
    ),
  ],
  float: [
    floatFunction((value) => value),
    overload(['string'], (text) =>
      FLOAT_TEXT.test(text.trim()) ? Number(text) : new Failure(`'${text}' is not a float`),
    ),
  ],
  'math.abs': [
    overload(['int'], (value) => BigInt.asIntN(64, value < 0n ? -value : value)),
    overload(['float'], Math.abs),
  ],
  'math.ceil': floatFunction(Math.ceil),
  'math.floor': floatFunction(Math.floor),
  'math.sqrt': floatFunction(Math.sqrt),
  'math.isNaN': floatFunction(Number.isNaN),
  'math.round': overload(['number'], (value) => truncate(Math.round(Number(value)))),
  'math.pow': overload(['number', 'number'], (base, power) => Number(base) ** Number(power)),
  'latlng.value': overload(['number', 'number'], (latitude, longitude) =>
    Math.abs(Number(latitude)) <= 90 && Math.abs(Number(longitude)) <= 180
      ? new GeoPoint(Number(latitude), Number(longitude))
      : new Failure(`${latitude}, ${longitude} is not a place on Earth`),
  ),
};

export const numberMethods: Library = {
  'latlng.latitude': overload(['latlng'], (point) => point.latitude),
  'latlng.longitude': overload(['latlng'], (point) => point.longitude),
  'latlng.distance': overload(['latlng', 'latlng'], distanceMetres),
};
