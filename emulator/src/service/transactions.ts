import { randomUUID } from 'node:crypto';
import { FirestoreError, invalid } from '../errors.ts';
import { Locker } from './locks.ts';
import type { Locks } from './locks.ts';

const READ_ONLY_IDLE_MS = 60_000;
const ID_LIFETIME_MS = 300_000;

const EXPIRED = new FirestoreError(
  'ABORTED',
  'The referenced transaction has expired or is no longer valid.',
);

export class Transaction extends Locker {
  readonly startedAtMs = Date.now();
  /** Holds the start time, so that a finished transaction needs no record. */
  readonly id = `${this.startedAtMs}:${randomUUID()}`;
  lastUsedAtMs = this.startedAtMs;

  constructor(
    readonly database: string,
    /** The snapshot of a read-only transaction. */
    readonly readTime: number | undefined,
  ) {
    super();
  }
}

/** The open transactions, and their expiry. */
export class Transactions {
  private readonly open = new Map<string, Transaction>();

  constructor(
    private readonly locks: Locks,
    private readonly lifetimeMs: number,
  ) {}

  begin(database: string, readTime: number | undefined): Transaction {
    const transaction = new Transaction(database, readTime);
    this.open.set(transaction.id, transaction);
    return transaction;
  }

  find(id: Uint8Array, database: string): Transaction {
    const transaction = this.lookUp(id);
    if (!transaction) throw EXPIRED;
    if (transaction.database !== database) throw invalid('Invalid transaction.');
    transaction.lastUsedAtMs = Date.now();
    return transaction;
  }

  end(transaction: Transaction): void {
    this.open.delete(transaction.id);
    this.locks.release(transaction, EXPIRED);
  }

  rollback(id: Uint8Array): void {
    const transaction = this.lookUp(id);
    if (transaction) this.end(transaction);
  }

  endAll(database?: string): void {
    for (const transaction of this.open.values()) {
      if (!database || transaction.database === database) this.end(transaction);
    }
  }

  /** Ends what has run out of time, and returns the oldest snapshot that is still in use. */
  expire(): number {
    const nowMs = Date.now();
    let oldest = Infinity;
    for (const transaction of this.open.values()) {
      const { readTime, startedAtMs, lastUsedAtMs } = transaction;
      // The server SDK never ends a read-only transaction, so idleness is the only sign.
      const isIdle = readTime !== undefined && nowMs - lastUsedAtMs > READ_ONLY_IDLE_MS;
      if (isIdle || nowMs - startedAtMs > this.lifetimeMs) this.end(transaction);
      else oldest = Math.min(oldest, readTime ?? Infinity);
    }
    return oldest;
  }

  private lookUp(id: Uint8Array): Transaction | undefined {
    const text = Buffer.from(id).toString();
    const transaction = this.open.get(text);
    const startedAtMs = Number(/^(\d+):[\w-]{36}$/.exec(text)?.[1]);
    if (transaction || Date.now() - startedAtMs < ID_LIFETIME_MS) return transaction;
    throw invalid('Invalid transaction.');
  }
}
