// One attempt at some decisions: decide, load what they lacked, and decide again until they lack nothing.
import { decideAll, type Round } from '@slotlock/core/decide/run';
import type { Decision } from '@slotlock/core/state/draft';
import { Snapshot, type Needs } from '@slotlock/core/state/snapshot';
import type { Firestore, Transaction } from 'firebase-admin/firestore';
import { Loader } from '../store/load.ts';
import type { Hints } from './hints.ts';

/** Far more than any decision takes. It stops one whose reads never settle. */
const MAX_ROUNDS = 100;

/** What other commands could contend for. Resources are left out, since bookings only read them. */
export function contendedKeys({ documents, queries }: Needs): string[] {
  const keys = [...documents.keys()].filter((path) => !path.startsWith('resources/'));
  for (const [key, query] of queries) if (query.collection === 'resources') keys.push(key);
  return keys;
}

export interface Company {
  /** Asked before each read. Saying no ends the attempt. */
  mayRead(needs: Needs): boolean;
  /** Decisions that have come since the attempt began, and should share it. */
  latecomers(): Decision[];
}

const ALONE: Company = { mayRead: () => true, latecomers: () => [] };

export class Deliberation {
  private readonly snapshot: Snapshot;
  private nowMs: number;
  /** The latest round. At first it rests on hints alone. */
  round: Round;

  constructor(
    private readonly hints: Hints,
    private decisions: Decision[],
    private readonly now: () => number,
  ) {
    this.nowMs = now();
    this.snapshot = new Snapshot(hints.guess);
    this.round = decideAll(this.snapshot, decisions, this.nowMs);
  }

  /** Loads until the round rests on no guess. It gives false if `mayRead` stopped it first. */
  async settle(db: Firestore, transaction: Transaction, company = ALONE): Promise<boolean> {
    const loader = new Loader(db, transaction, this.snapshot, this.hints.remember);
    for (let rounds = 0; this.round.needs.size > 0; rounds++) {
      if (rounds === MAX_ROUNDS) throw new Error(`Still reading after ${MAX_ROUNDS} rounds`);
      const { needs } = this.round;
      if (!company.mayRead(needs)) return false;
      const names = [...needs.documents.values()];
      // Other reads wait for the first, which begins the transaction. So putting off the queries
      // that rest on guesses costs no time, and the documents often show them to be needless.
      const queries = [...needs.queries.values()].filter(
        (query) => rounds > 0 || names.length === 0 || query.collection === 'resources',
      );
      await loader.load(names, queries);
      this.round = decideAll(this.snapshot, this.decisions, this.nowMs);
      // There is a second read to make anyway, so it may as well fetch what latecomers need.
      if (rounds === 0 && this.round.needs.size > 0) this.admit(company.latecomers());
    }
    return true;
  }

  private admit(latecomers: Decision[]): void {
    if (latecomers.length === 0) return;
    this.decisions = [...this.decisions, ...latecomers];
    // None may be judged by a time before it arrived.
    this.nowMs = this.now();
    this.round = decideAll(this.snapshot, this.decisions, this.nowMs);
  }
}
