import { FirestoreError, invalid } from '../errors.ts';

/** Probabilities from 0 to 1. The same seed and the same calls give the same faults. */
export interface FaultPlan {
  seed?: number;
  /** A commit lands, and its caller gets UNAVAILABLE. */
  lostCommitAnswer?: number;
  /** A call fails with UNAVAILABLE before it does anything. */
  unavailable?: number;
  /** A commit, or a read in a read-write transaction, fails with ABORTED. */
  aborted?: number;
}

export type FaultKind = Exclude<keyof FaultPlan, 'seed'>;

const KINDS: readonly string[] = ['lostCommitAnswer', 'unavailable', 'aborted'];

export class Faults {
  private state: number;

  constructor(private readonly plan: FaultPlan) {
    for (const [key, value] of Object.entries(plan)) {
      if (value === undefined || (key === 'seed' && Number.isInteger(value))) continue;
      if (KINDS.includes(key) && typeof value === 'number' && value >= 0 && value <= 1) continue;
      throw invalid(
        `Bad "${key}" in the fault plan: it takes an integer seed, and ${KINDS.join(', ')} from 0 to 1.`,
      );
    }
    this.state = plan.seed ?? 1;
  }

  draw(kind: FaultKind): FirestoreError | undefined {
    const probability = this.plan[kind];
    if (!probability || this.random() >= probability) return undefined;
    return kind === 'aborted'
      ? new FirestoreError('ABORTED', 'Aborted due to cross-transaction contention. (Injected.)')
      : new FirestoreError('UNAVAILABLE', 'The service is currently unavailable. (Injected.)');
  }

  /** A Weyl sequence through MurmurHash3's finaliser. */
  private random(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  }
}
