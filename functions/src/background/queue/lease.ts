// Claiming due items and settling them. The work in between happens outside any transaction.
import { randomUUID } from 'node:crypto';
import type { QueueName } from '@slotlock/core/contract/webhooks';
import { GrpcStatus, Timestamp } from 'firebase-admin/firestore';
import type { Context } from '../../context.ts';
import { SHARDS } from './item.ts';
import type { Failure, Outcome } from './outcome.ts';
import { LEASE_MS, QUEUES } from './queues.ts';
import { QueueWriter, collectionOf, enqueue, type Entry } from './store.ts';

/** Spreads retries, so that what failed together does not come back together. */
const JITTER = 0.1;

export interface Lease {
  id: string;
  queue: QueueName;
  endMs: number;
  /** Empty when other workers were quicker. More may be due. */
  entries: Entry[];
}

const maxAttempts = (queue: QueueName): number => QUEUES[queue].retryDelaysMs.length + 1;

/** It may be what kills its workers, and must not use up the attempts of others in its batch. */
const isSuspect = ({ leaseId, attempts = 0 }: Entry): boolean => Boolean(leaseId) && attempts > 1;

function logDeadLetters({ log }: Context, queue: QueueName, entries: Entry[]): void {
  for (const { id, error } of entries) {
    log.error('Background work was given up on', { queue, id, cause: error });
  }
}

/** Leases the items that have been due longest, or gives nothing when none is due. */
export async function claim(context: Context, queue: QueueName): Promise<Lease | undefined> {
  const { db, now } = context;
  // Outside the transaction, where it would lock the range that every new booking writes to.
  const candidates = await collectionOf(db, queue)
    .where('shard', 'in', SHARDS)
    .where('dueAt', '<=', Timestamp.fromMillis(now()))
    .orderBy('dueAt')
    .limit(QUEUES[queue].batchSize)
    .select()
    .get();
  if (candidates.empty) return undefined;

  const lease: Lease = { id: randomUUID(), queue, endMs: 0, entries: [] };
  try {
    const spent = await db.runTransaction(
      async (transaction) => {
        const writer = new QueueWriter(db, transaction, queue);
        const stored = await writer.read(candidates.docs.map(({ id }) => id));
        const nowMs = now();
        const due = stored.filter(({ dueAt = Infinity }) => dueAt <= nowMs);
        const suspect = due.find(isSuspect);
        if (suspect && (suspect.attempts ?? 0) >= maxAttempts(queue)) {
          const error = 'Its worker stopped without finishing it.';
          writer.setState(suspect, { failedAt: nowMs, attempts: suspect.attempts, error });
          return [{ ...suspect, error }];
        }
        lease.endMs = nowMs + LEASE_MS;
        lease.entries = (suspect ? [suspect] : due).map((entry) => {
          const state = {
            dueAt: lease.endMs,
            leaseId: lease.id,
            attempts: (entry.attempts ?? 0) + 1,
          };
          writer.setState(entry, state);
          return { ...entry, ...state };
        });
        return [];
      },
      // The loser of a race does better to look again than to wait and retry for the same items.
      { maxAttempts: 1 },
    );
    logDeadLetters(context, queue, spent);
    return lease;
  } catch (error) {
    if ((error as { code?: unknown }).code === GrpcStatus.ABORTED) return { ...lease, entries: [] };
    throw error;
  }
}

/** Throws unless an outside call of this length would end before another worker can take over. */
export function requireTimeLeft({ now }: Context, lease: Lease, neededMs: number): void {
  if (now() + neededMs > lease.endMs) throw new Error('Too little of the lease was left.');
}

function retryTime(
  queue: QueueName,
  entry: Entry,
  { retry }: Failure,
  nowMs: number,
): number | undefined {
  const delayMs = QUEUES[queue].retryDelaysMs[(entry.attempts ?? 1) - 1];
  if (retry.final || delayMs === undefined) return undefined;
  const scheduledMs = nowMs + Math.round(delayMs * (1 + JITTER * Math.random()));
  return Math.max(scheduledMs, retry.notBeforeMs ?? 0);
}

/** Records the outcomes, except for items that another worker has since taken over. */
export async function settle(context: Context, lease: Lease, outcomes: Outcome[]): Promise<void> {
  const { db, now } = context;
  const { queue } = lease;
  const dead = await db.runTransaction(async (transaction) => {
    const writer = new QueueWriter(db, transaction, queue);
    const stored = await writer.read(outcomes.map(({ entry }) => entry.id));
    const held = new Set(stored.filter(({ leaseId }) => leaseId === lease.id).map(({ id }) => id));
    const own = outcomes.filter(({ entry }) => held.has(entry.id));
    await enqueue(
      db,
      transaction,
      own.flatMap((outcome) => ('next' in outcome ? outcome.next : [])),
    );

    const givenUp: Entry[] = [];
    for (const outcome of own) {
      const { entry } = outcome;
      if ('next' in outcome) {
        writer.finish(entry);
        continue;
      }
      const state = { attempts: entry.attempts, error: outcome.failure.message };
      const dueAt = retryTime(queue, entry, outcome.failure, now());
      writer.setState(
        entry,
        dueAt === undefined ? { ...state, failedAt: now() } : { ...state, dueAt },
      );
      if (dueAt === undefined) givenUp.push({ ...entry, ...state });
    }
    return givenUp;
  });
  logDeadLetters(context, queue, dead);
}
