// Deciding many commands against one snapshot, each seeing the changes of those before it.
import { withTicks } from '../locks.ts';
import { withoutUndefined } from '../present.ts';
import { Draft, type Decision } from '../state/draft.ts';
import { Needs, type DocumentName, type Snapshot } from '../state/snapshot.ts';
import type { StoredDocument, StoredLock } from '../stored.ts';
import { LapsedHolds, checkLockCount } from './claim.ts';
import { offerFreedTime, sweepLimit } from './offers.ts';
import { expireLapsedHolds } from './overdue.ts';

/** `error` is a `Refusal`, or a bug. Either way the command changed nothing. */
export type Outcome<T = unknown> = { ok: true; result: T } | { ok: false; error: unknown };

export interface Write extends DocumentName {
  document: StoredDocument;
  isNew: boolean;
}

export interface Round {
  /** Unless this is empty, the outcomes rest on guesses: load it and decide again. */
  needs: Needs;
  /** One for each command that fitted in the commit, in order. The rest must wait for another. */
  outcomes: Outcome[];
  changeCount: number;
  writes(): Write[];
}

/** A commit takes no further commands once it has this many writes. */
const MAX_GROUP_WRITES = 2500;

function applyWhole<T>(draft: Draft, decision: Decision<T>): T {
  const branch = draft.branch();
  const result = decision(branch);
  checkLockCount(branch.changes.get('locks')?.size ?? 0);
  offerFreedTime(branch);
  draft.keep(branch);
  return result;
}

/**
 * Applies a decision whole or not at all. Lapsed holds in its way are expired first as a step of
 * their own, which stands even if the decision is then refused because the waitlist took the time.
 */
export function apply<T>(draft: Draft, decision: Decision<T>): Outcome<T> {
  const sweeps = new Map<string, number>();
  try {
    for (;;) {
      try {
        return { ok: true, result: applyWhole(draft, decision) };
      } catch (error) {
        if (!(error instanceof LapsedHolds)) throw error;
        const pass = sweeps.get(error.message) ?? 0;
        sweeps.set(error.message, pass + 1);
        const sweep: Decision<number> = (branch) =>
          expireLapsedHolds(branch, error.lockIds, sweepLimit(pass));
        // With everything loaded, finding none means that a lock names a hold that does not exist.
        if (applyWhole(draft, sweep) === 0) throw error;
      }
    }
  } catch (error) {
    return { ok: false, error };
  }
}

export function decideAll(snapshot: Snapshot, decisions: Decision[], nowMs: number): Round {
  const needs = new Needs();
  const draft = new Draft({ snapshot, needs, nowMs });
  const outcomes: Outcome[] = [];
  for (const decision of decisions) {
    if (draft.changeCount >= MAX_GROUP_WRITES) break;
    outcomes.push(apply(draft, decision));
  }
  const writes = (): Write[] =>
    [...draft.changes].flatMap(([collection, documents]) =>
      [...documents].map(([id, changed]) => {
        const document = collection === 'locks' ? withTicks(changed as StoredLock) : changed;
        const isNew = !snapshot.holds({ collection, id });
        return { collection, id, document: withoutUndefined(document), isNew };
      }),
    );
  return { needs, outcomes, changeCount: draft.changeCount, writes };
}
