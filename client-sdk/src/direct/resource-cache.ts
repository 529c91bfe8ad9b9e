// A direct booking needs its resource's terms. A stale copy is harmless, because the rules work the
// terms out again and deny a batch that disagrees.
import type { StoredResource } from '@slotlock/core/stored';
import { doc, getDoc, type Firestore } from 'firebase/firestore';
import { decode } from '../firestore/session.ts';

const FRESH_MS = 60_000;

interface Cached {
  resource: Promise<StoredResource | undefined>;
  freshUntilMs: number;
}

const caches = new WeakMap<Firestore, Map<string, Cached>>();

/** Undefined if there is no such resource, or if it has never been read and cannot be now. */
export function cachedResource(db: Firestore, id: string): Promise<StoredResource | undefined> {
  const cache = caches.get(db) ?? new Map<string, Cached>();
  caches.set(db, cache);
  const known = cache.get(id);
  if (known && Date.now() < known.freshUntilMs) return known.resource;

  const resource = getDoc(doc(db, 'resources', id)).then(
    (snapshot) => (snapshot.exists() ? decode<StoredResource>(snapshot) : doubtResource(db, id)),
    () => doubtResource(db, id) ?? known?.resource,
  );
  cache.set(id, { resource, freshUntilMs: Date.now() + FRESH_MS });
  return resource;
}

/** Makes the next booking read the resource again. */
export function doubtResource(db: Firestore, id: string): undefined {
  const known = caches.get(db)?.get(id);
  if (known) known.freshUntilMs = 0;
}
