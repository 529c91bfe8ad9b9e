import { invalid } from './errors.ts';
import { collectionIdOf, isReserved, relativePath } from './names.ts';
import type { DeclaredIndexes } from './query/declared-indexes.ts';
import { GeoPoint, Reference, Timestamp } from './values.ts';
import type { Document, Value } from './values.ts';

const MAX_DOCUMENT_BYTES = 1_048_576;
const MAX_FIELD_NAME_BYTES = 1500;
const MAX_DEPTH = 20;
const MAX_INDEX_ENTRIES = 40_000;
const EARLIEST_MICROS = -62_135_596_800_000_000n;
const LATEST_MICROS = 253_402_300_799_999_999n;

const nameBytes = (name: string): number => Buffer.byteLength(relativePath(name)) + 17;

function valueBytes(value: Value): number {
  if (typeof value === 'string') return Buffer.byteLength(value) + 1;
  if (value === null || typeof value === 'boolean') return 1;
  if (typeof value !== 'object' || value instanceof Timestamp) return 8;
  if (value instanceof Uint8Array) return value.length;
  if (value instanceof Reference) return nameBytes(value.name);
  if (value instanceof GeoPoint) return 16;
  let bytes = 0;
  if (Array.isArray(value)) for (const item of value) bytes += valueBytes(item);
  else for (const [key, item] of value) bytes += valueBytes(key) + valueBytes(item);
  return bytes;
}

/** A document's size by Firestore's published formula. */
export const documentBytes = ({ name, fields }: Document): number =>
  nameBytes(name) + valueBytes(fields) + 32;

function checkValue(value: Value, depth: number): void {
  if (typeof value !== 'object') return;
  if (
    value instanceof Timestamp &&
    (value.micros < EARLIEST_MICROS || value.micros > LATEST_MICROS)
  ) {
    throw invalid('A timestamp is outside the years 1 to 9999.');
  }
  if (!(value instanceof Map) && !Array.isArray(value)) return;
  if (depth > MAX_DEPTH) throw invalid(`A value is nested more than ${MAX_DEPTH} levels deep.`);
  for (const [key, item] of value.entries()) {
    if (typeof key === 'number') {
      if (Array.isArray(item)) throw invalid('Nested arrays are not allowed');
    } else if (key === '' || (key.length > 500 && Buffer.byteLength(key) > MAX_FIELD_NAME_BYTES)) {
      throw invalid(`A field name must have 1 to ${MAX_FIELD_NAME_BYTES} bytes.`);
    } else if (isReserved(key) && !(key === '__type__' && item === '__vector__')) {
      throw invalid(`field name '${key}' is reserved.`);
    }
    checkValue(item, depth + 1);
  }
}

/** Refuses a document that production would not store. */
export function checkDocument(document: Document, indexes: DeclaredIndexes | undefined): void {
  checkValue(document.fields, 0);
  const bytes = documentBytes(document);
  if (bytes > MAX_DOCUMENT_BYTES) {
    throw invalid(
      `Document '${document.name}' cannot be written because its size (${bytes.toLocaleString('en')} bytes) exceeds the maximum allowed size of 1,048,576 bytes.`,
    );
  }
  // An entry takes at least a byte of the document, so smaller ones need no count.
  if (!indexes || bytes <= MAX_INDEX_ENTRIES) return;
  if (indexes.countEntries(collectionIdOf(document.name), document.fields) > MAX_INDEX_ENTRIES) {
    throw invalid(`too many index entries for entity /${relativePath(document.name)}`);
  }
}
