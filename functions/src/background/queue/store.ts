// The reads and writes that all queues share.
import type { QueueName } from '@slotlock/core/contract/webhooks';
import {
  FieldValue,
  Timestamp,
  type CollectionReference,
  type DocumentSnapshot,
  type Firestore,
  type Transaction,
} from 'firebase-admin/firestore';
import { encode } from '../../store/codec.ts';
import type { Item, NewItem } from './item.ts';
import { QUEUES } from './queues.ts';

type QueueState = Pick<Item, 'dueAt' | 'leaseId' | 'attempts' | 'error' | 'failedAt'>;

export function collectionOf(db: Firestore, queue: QueueName): CollectionReference {
  return db.collection(QUEUES[queue].collection);
}

/**
 * An item as its queue sees it. The rest is decoded only by the work on it, so that an item which
 * cannot be read is set aside like any other that fails.
 */
export interface Entry extends QueueState {
  id: string;
  stored: DocumentSnapshot;
}

function entryOf(stored: DocumentSnapshot): Entry {
  const { dueAt, failedAt, leaseId, attempts } = stored.data() ?? {};
  return {
    id: stored.id,
    stored,
    leaseId,
    attempts,
    dueAt: dueAt?.toMillis(),
    failedAt: failedAt?.toMillis(),
  };
}

/** Reads and writes one queue within one transaction. */
export class QueueWriter {
  private readonly collection: CollectionReference;

  constructor(
    db: Firestore,
    private readonly transaction: Transaction,
    private readonly queue: QueueName,
  ) {
    this.collection = collectionOf(db, queue);
  }

  async read(ids: string[]): Promise<Entry[]> {
    const references = [...new Set(ids)].map((id) => this.collection.doc(id));
    return (await this.transaction.getAll(...references)).map(entryOf);
  }

  /** Replaces all the queue fields, so that an item is never both due and dead. */
  setState({ id }: Entry, state: QueueState): void {
    const absent = FieldValue.delete();
    const time = (ms?: number) => (ms === undefined ? absent : Timestamp.fromMillis(ms));
    this.transaction.update(this.collection.doc(id), {
      dueAt: time(state.dueAt),
      failedAt: time(state.failedAt),
      leaseId: state.leaseId ?? absent,
      attempts: state.attempts ?? absent,
      error: state.error ?? absent,
    });
  }

  finish(entry: Entry): void {
    if (QUEUES[this.queue].keepsDone) this.setState(entry, {});
    else this.transaction.delete(this.collection.doc(entry.id));
  }
}

/** Adds the items that are not there yet. It reads, so it must come before any other write. */
export async function enqueue(
  db: Firestore,
  transaction: Transaction,
  items: NewItem[],
): Promise<void> {
  const byPath = new Map(
    items.map(({ queue, item }) => [`${QUEUES[queue].collection}/${item.id}`, item]),
  );
  if (byPath.size === 0) return;
  const stored = await transaction.getAll(...[...byPath.keys()].map((path) => db.doc(path)));
  for (const { exists, ref } of stored) {
    const item = byPath.get(ref.path);
    if (item && !exists) transaction.create(ref, encode(item));
  }
}
