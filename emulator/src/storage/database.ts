import { collectionIdOf } from '../names.ts';
import { equalValues } from '../values.ts';
import type { Document, Value } from '../values.ts';
import { History } from './history.ts';
import { OrderedIndex } from './ordered-index.ts';
import type { IndexShape, Placement } from './ordered-index.ts';

/** One document's part in a commit, with what that does to the indexes. */
export interface Change {
  name: string;
  before: Document | undefined;
  after: Document | undefined;
  placesBefore: Placement[];
  placesAfter: Placement[];
  removed: Placement[];
  added: Placement[];
}

export interface Watcher {
  /** Called once for a commit, with the changes that touch any key it watches. */
  changed(changes: Set<Change>): void;
}

function without(placements: Placement[], others: Placement[]): Placement[] {
  if (placements.length === 0 || others.length === 0) return placements;
  const entries = new Map(others.map(({ bucket, entry }) => [bucket, entry]));
  return placements.filter(({ bucket, entry }) => {
    const other = entries.get(bucket);
    return !other || !equalValues(entry as Value[], other as Value[]);
  });
}

/** The documents of one database, with their indexes, recent past and watchers. */
export class Database {
  readonly documents = new Map<string, Document>();
  readonly history = new History();
  /** By collection id, then by shape. */
  private readonly indexes = new Map<string, Map<string, OrderedIndex>>();
  /** By document name or bucket key. */
  private readonly watchers = new Map<string, Set<Watcher>>();

  constructor(readonly name: string) {}

  get(name: string, readTime = Infinity): Document | undefined {
    const current = this.documents.get(name);
    if (readTime === Infinity || (current && current.updateTime <= readTime)) return current;
    return this.history.versionAt(name, readTime, current);
  }

  /** An index is built when a query first needs it, and kept up to date from then on. */
  index(shape: IndexShape): OrderedIndex {
    const { collectionId } = shape;
    const known = this.indexes.get(collectionId) ?? new Map<string, OrderedIndex>();
    const key = JSON.stringify(shape);
    let index = known.get(key);
    if (index) return index;
    index = new OrderedIndex(shape);
    for (const document of this.documents.values()) {
      if (collectionId && collectionIdOf(document.name) !== collectionId) continue;
      for (const placement of index.place(document)) index.add(placement);
    }
    this.indexes.set(collectionId, known.set(key, index));
    return index;
  }

  /** Works out a change without making it. It is good only until the next `await`. */
  prepare(name: string, after: Document | undefined): Change {
    const before = this.documents.get(name);
    const placesBefore = this.place(before);
    const placesAfter = this.place(after);
    const removed = without(placesBefore, placesAfter);
    const added = without(placesAfter, placesBefore);
    return { name, before, after, placesBefore, placesAfter, removed, added };
  }

  apply(changes: readonly Change[], commitTime: number): void {
    for (const { name, before, after, removed, added } of changes) {
      if (after) this.documents.set(name, after);
      else this.documents.delete(name);
      for (const placement of removed) placement.index.remove(placement);
      for (const placement of added) placement.index.add(placement);
      this.history.record(name, before, commitTime);
    }
    if (this.watchers.size > 0) this.notify(changes);
  }

  /** Watches document names and bucket keys until the returned function is called. */
  watch(keys: readonly string[], watcher: Watcher): () => void {
    for (const key of keys)
      this.watchers.set(key, (this.watchers.get(key) ?? new Set()).add(watcher));
    return () => {
      for (const key of keys) {
        const watchers = this.watchers.get(key);
        if (watchers?.delete(watcher) && watchers.size === 0) this.watchers.delete(key);
      }
    };
  }

  private place(document: Document | undefined): Placement[] {
    const placements: Placement[] = [];
    if (!document) return placements;
    for (const collectionId of [collectionIdOf(document.name), '']) {
      for (const index of this.indexes.get(collectionId)?.values() ?? []) {
        for (const placement of index.place(document)) placements.push(placement);
      }
    }
    return placements;
  }

  private notify(changes: readonly Change[]): void {
    const affected = new Map<Watcher, Set<Change>>();
    for (const change of changes) {
      const buckets = [...change.placesBefore, ...change.placesAfter].map(({ bucket }) => bucket);
      for (const key of [change.name, ...buckets]) {
        for (const watcher of this.watchers.get(key) ?? []) {
          affected.set(watcher, (affected.get(watcher) ?? new Set<Change>()).add(change));
        }
      }
    }
    for (const [watcher, own] of affected) watcher.changed(own);
  }
}
