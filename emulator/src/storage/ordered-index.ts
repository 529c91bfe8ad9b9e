import sortedBtree from 'sorted-btree';
import { getDocumentField, getField } from '../field-paths.ts';
import { collectionOf } from '../names.ts';
import { compareValues, valueKey } from '../values.ts';
import type { Document, FieldPath, Order, Reference, Value } from '../values.ts';

// Node hands over this CommonJS package's whole exports object; bundlers unwrap it.
const BTree = (sortedBtree as { default?: typeof sortedBtree }).default ?? sortedBtree;

/** A document's values for an index's ordered fields. The last is its name. */
export type Entry = readonly Value[];

/** Stands in for an entry while seeking: true for the entries before the place sought. */
type Probe = (entry: Entry) => boolean;

export interface IndexShape {
  /** Empty for every collection. */
  collectionId: string;
  /** Whether collections under different parents are kept apart. */
  perParent: boolean;
  equalities: { field: FieldPath; contains: boolean }[];
  orders: readonly Order[];
}

export interface Placement {
  index: OrderedIndex;
  bucket: string;
  entry: Entry;
}

export const nameOf = (entry: Entry): string => (entry[entry.length - 1] as Reference).name;

/** Gives -1, 0 or 1. A cursor may stand as `b`, and is then compared as far as it goes. */
export function compareEntries(a: Entry, b: Entry, orders: readonly Order[]): number {
  for (let i = 0; i < b.length; i++) {
    const order = compareValues(a[i] as Value, b[i] as Value);
    if (order !== 0) return order < 0 === (orders[i] as Order).descending ? 1 : -1;
  }
  return 0;
}

let indexesMade = 0;

/**
 * Documents that agree on the equality fields share a bucket, and each bucket is kept in order.
 * A bucket's key is unique in the process, so locks and listeners use it too.
 */
export class OrderedIndex {
  private readonly id = ++indexesMade;
  private readonly buckets = new Map<string, sortedBtree<Entry | Probe, undefined>>();

  constructor(private readonly shape: IndexShape) {}

  bucketKey(parent: string, equalValues: readonly Value[]): string {
    let key = `${this.id}${this.shape.perParent ? valueKey(parent) : ':'}`;
    for (const value of equalValues) key += valueKey(value);
    return key;
  }

  /** Where a document belongs: nowhere if it lacks a field, and once for each array element. */
  place(document: Document): Placement[] {
    let combinations: Value[][] = [[]];
    for (const { field, contains } of this.shape.equalities) {
      const value = getField(document.fields, field);
      if (value === undefined || (contains && !Array.isArray(value))) return [];
      if (!contains) for (const values of combinations) values.push(value);
      else combinations = (value as Value[]).map((item) => [...(combinations[0] as Value[]), item]);
      if (combinations.length === 0) return [];
    }
    const entry = this.shape.orders.map(({ field }) => getDocumentField(document, field));
    if (entry.includes(undefined)) return [];
    const parent = collectionOf(collectionOf(document.name));
    return combinations.map((values) => ({
      index: this,
      bucket: this.bucketKey(parent, values),
      entry: entry as Entry,
    }));
  }

  add({ bucket, entry }: Placement): void {
    let tree = this.buckets.get(bucket);
    if (!tree) this.buckets.set(bucket, (tree = new BTree(undefined, this.compare)));
    tree.set(entry, undefined);
  }

  remove({ bucket, entry }: Placement): void {
    const tree = this.buckets.get(bucket);
    tree?.delete(entry);
    if (tree?.size === 0) this.buckets.delete(bucket);
  }

  /** The bucket's entries in order, from the first for which `isBefore` is false. */
  entriesFrom(bucket: string, isBefore: Probe): Iterable<Entry> {
    return (this.buckets.get(bucket)?.keys(isBefore) ?? []) as Iterable<Entry>;
  }

  private readonly compare = (a: Entry | Probe, b: Entry | Probe): number => {
    if (typeof b === 'function') return b(a as Entry) ? -1 : 1;
    if (typeof a === 'function') return a(b) ? 1 : -1;
    return compareEntries(a, b, this.shape.orders);
  };
}
