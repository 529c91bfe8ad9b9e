import { createHash } from 'node:crypto';
import { RE2JS, RE2JSException } from 're2js';
import { Failure, Path, typeOf, type RuleMap, type RuleValue } from '../values.ts';
import { overload, type Library, type Overload } from './signature.ts';

const MAX_CACHED_PATTERNS = 500;
const patterns = new Map<string, RE2JS>();

/** Runs `use` on an RE2 pattern, turning a bad pattern or group reference into a failure. */
export function withPattern<Result>(text: string, use: (regex: RE2JS) => Result): Result | Failure {
  try {
    if (patterns.size > MAX_CACHED_PATTERNS) patterns.clear();
    const regex = patterns.get(text) ?? RE2JS.compile(text);
    patterns.set(text, regex);
    return use(regex);
  } catch (error) {
    if (error instanceof RE2JSException) return new Failure(error.message);
    throw error;
  }
}

function split(text: string, separator: string): RuleValue | Failure {
  // Plain separators skip the regex engine, which is many times slower.
  const pieces = /^[\w ,;:/@-]+$/.test(separator)
    ? text.split(separator)
    : withPattern(separator, (regex) => regex.split(text, -1));
  if (pieces instanceof Failure) return pieces;
  while (pieces.length > 1 && pieces.at(-1) === '') pieces.pop();
  return pieces;
}

/** Floats print as Java's do: `2.0`, `1.0E7`. */
function floatText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const isPlain = Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7;
  const [digits = '', exponent] = (isPlain ? String(value) : value.toExponential()).split('e');
  return (digits.includes('.') ? digits : `${digits}.0`) + (exponent ? `E${Number(exponent)}` : '');
}

export function textOf(value: RuleValue): string | Failure {
  if (typeof value === 'number') return floatText(value);
  if (typeof value !== 'object' || value === null || value instanceof Path) return String(value);
  return new Failure(`a ${typeOf(value)} cannot be made a string`);
}

function bind(path: Path, values: RuleMap): Path | Failure {
  const segments = [...path.segments];
  for (const [name, value] of values) {
    const text = textOf(value);
    if (text instanceof Failure) return text;
    if (!segments.includes(`{${name}}`)) return new Failure(`the path has no {${name}} to bind`);
    segments.forEach((segment, i) => (segments[i] = segment === `{${name}}` ? text : segment));
  }
  return new Path(segments);
}

/** Production gives a checksum's four bytes lowest first. */
function crc(polynomial: number, bytes: Uint8Array): Uint8Array {
  let sum = ~0;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? polynomial : 0);
  }
  const digest = Buffer.alloc(4);
  digest.writeInt32LE(~sum);
  return digest;
}

const hash = (digest: (bytes: Uint8Array) => Uint8Array): Overload[] => [
  overload(['bytes'], digest),
  overload(['string'], (text) => digest(Buffer.from(text))),
];

export const textFunctions: Library = {
  string: overload(['any'], textOf),
  path: overload(['string'], (text) => new Path(text.replace(/^\//, '').split('/'))),
  'hashing.md5': hash((bytes) => createHash('md5').update(bytes).digest()),
  'hashing.sha256': hash((bytes) => createHash('sha256').update(bytes).digest()),
  'hashing.crc32': hash((bytes) => crc(0xedb88320, bytes)),
  'hashing.crc32c': hash((bytes) => crc(0x82f63b78, bytes)),
};

export const textMethods: Library = {
  'string.size': overload(['string'], (text) => BigInt(text.length)),
  // Production changes the case of ASCII letters only.
  'string.lower': overload(['string'], (text) => text.replace(/[A-Z]+/g, (s) => s.toLowerCase())),
  'string.upper': overload(['string'], (text) => text.replace(/[a-z]+/g, (s) => s.toUpperCase())),
  'string.trim': overload(['string'], (text) => text.replace(/^[\0- ]+|(?<![\0- ])[\0- ]+$/g, '')),
  'string.toUtf8': overload(['string'], (text) => Buffer.from(text)),
  'string.split': overload(['string', 'string'], split),
  'string.matches': overload(['string', 'string'], (text, pattern) =>
    withPattern(pattern, (regex) => regex.matches(text)),
  ),
  'string.replace': overload(['string', 'string', 'string'], (text, pattern, replacement) =>
    withPattern(pattern, (regex) => regex.matcher(text).replaceAll(replacement, true)),
  ),
  'bytes.size': overload(['bytes'], (bytes) => BigInt(bytes.length)),
  'bytes.toHexString': overload(['bytes'], (bytes) =>
    Buffer.from(bytes).toString('hex').toUpperCase(),
  ),
  'bytes.toBase64': overload(['bytes'], (bytes) =>
    Buffer.from(bytes).toString('base64').replaceAll('+', '-').replaceAll('/', '_'),
  ),
  'path.bind': overload(['path', 'map'], bind),
};
