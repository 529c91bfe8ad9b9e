// Group commit. Every change to bookings, locks and balances on the server goes through here.
import { isRefusal } from '@slotlock/core';
import type { Outcome, Write } from '@slotlock/core/decide/run';
import type { Decision } from '@slotlock/core/state/draft';
import { pathOf } from '@slotlock/core/state/snapshot';
import type { Firestore, Transaction } from 'firebase-admin/firestore';
import { describeError, type Log } from '../log.ts';
import { encode } from '../store/codec.ts';
import { backOff, busy, isTransient, readTogether } from '../store/retry.ts';
import { allLose, troubleFields, type Command } from './command.ts';
import { Deliberation, contendedKeys } from './deliberation.ts';
import { Doubts } from './doubt.ts';
import { Hints } from './hints.ts';
import { Scheduler, type Group } from './scheduler.ts';

export interface EngineLimits {
  /** Commands in one commit. */
  maxGroup: number;
  /** Commands waiting in one instance. One more is `busy` at once. */
  maxWaiting: number;
  /** After this a command is `busy`. A last attempt can wait 20 s more, within the 60 s timeout. */
  deadlineMs: number;
  /** A commit that took this long, queueing included, is logged. */
  slowMs: number;
}

const DEFAULT_LIMITS: EngineLimits = {
  maxGroup: 200,
  maxWaiting: 4000,
  deadlineMs: 25_000,
  slowMs: 1000,
};

export interface EngineOptions {
  db: Firestore;
  now(): number;
  log: Log;
  limits?: Partial<EngineLimits>;
}

function unwrap<T>(outcome: Outcome | undefined): T {
  if (outcome?.ok) return outcome.result as T;
  throw outcome?.error;
}

export class Engine {
  private readonly hints = new Hints();
  private readonly limits: EngineLimits;
  private readonly committing = new Scheduler<Command>((group) => this.commitGroup(group));
  /** Likely losers are checked here without locks, so that they never hold up a winner. */
  private readonly screening = new Scheduler<Command>((group) => this.screenGroup(group));

  constructor(private readonly options: EngineOptions) {
    this.limits = { ...DEFAULT_LIMITS, ...options.limits };
  }

  /** Runs a decision against one consistent moment, takes no locks and writes nothing. */
  async read<T>(decision: Decision<T>): Promise<T> {
    const [outcome] = (await this.lookAt([decision])).round.outcomes;
    return unwrap(outcome);
  }

  /**
   * Runs a decision in a transaction, shared with others that wait for the same documents, and
   * settles once that has committed. The decision may run many times, even after its own commit
   * if the answer was lost, so it must recognise its own effect.
   */
  async commit<T>(decision: Decision<T>): Promise<T> {
    const { round } = this.deliberate([decision]);
    const { maxGroup, maxWaiting, deadlineMs } = this.limits;
    let timer: NodeJS.Timeout | undefined;
    const outcome = await new Promise<Outcome>((answer) => {
      const keys = new Set(contendedKeys(round.needs));
      const arrivedMs = performance.now();
      const doubts = new Doubts(decision);
      const command = {
        decision: doubts.decide,
        doubts,
        keys,
        maxGroup,
        arrivedMs,
        failures: 0,
        needsLocks: false,
        answer,
      };
      const lane = allLose(round) ? this.screening : this.committing;
      if (lane.waitingCount >= maxWaiting && lane.mustWait(command)) throw busy();
      timer = setTimeout(() => {
        const wasWaiting = this.committing.withdraw(command) || this.screening.withdraw(command);
        if (wasWaiting) answer({ ok: false, error: busy() });
      }, deadlineMs);
      lane.add(command);
    });
    clearTimeout(timer);
    return unwrap(outcome);
  }

  private deliberate(decisions: Decision[]): Deliberation {
    return new Deliberation(this.hints, decisions, () => this.options.now());
  }

  private lookAt(decisions: Decision[]): Promise<Deliberation> {
    const { db } = this.options;
    return readTogether(db, async (transaction) => {
      const deliberation = this.deliberate(decisions);
      await deliberation.settle(db, transaction);
      return deliberation;
    });
  }

  private async screenGroup({ jobs }: Group<Command>): Promise<Command[]> {
    // Each is decided on a branch that is dropped, so no refusal rests on a neighbour's changes.
    const decisions = jobs.map<Decision>((job) => (draft) => job.decision(draft.branch()));
    const round = await this.lookAt(decisions).then(
      (deliberation) => deliberation.round,
      () => undefined,
    );
    const hopeful = jobs.filter((command, index) => {
      const outcome = round?.changeCount === 0 ? round.outcomes[index] : undefined;
      if (!outcome || outcome.ok || !isRefusal(outcome.error)) return (command.needsLocks = true);
      command.answer(outcome);
      return false;
    });
    this.committing.addAll(this.inTime(hopeful));
    return [];
  }

  private async commitGroup(group: Group<Command>): Promise<Command[]> {
    const { jobs: commands } = group;
    const { db } = this.options;
    try {
      const deliberation = this.deliberate(commands.map((command) => command.decision));
      if (allLose(deliberation.round) && !commands.some((command) => command.needsLocks)) {
        this.screening.addAll(commands);
        return [];
      }
      const writes = await db.runTransaction(
        async (transaction) => {
          const settled = await deliberation.settle(db, transaction, {
            // A cancellation learns its lock only from its booking. If another group has that lock,
            // queueing behind it is cheaper than making Firestore abort one of the two.
            mayRead: (needs) => group.claim(contendedKeys(needs)),
            latecomers: () => group.gather().map((command) => command.decision),
          });
          return settled ? this.stage(transaction, deliberation, commands) : undefined;
        },
        { maxAttempts: 1 },
      );
      if (!writes) return this.inTime(commands);

      for (const write of writes) this.hints.remember(write, write.document);
      const { outcomes } = deliberation.round;
      this.logIfTroubled(commands);
      outcomes.forEach((outcome, index) => commands[index]?.answer(outcome));
      return this.inTime(commands.slice(outcomes.length));
    } catch (error) {
      return this.recover(commands, error);
    }
  }

  private stage(transaction: Transaction, { round }: Deliberation, commands: Command[]): Write[] {
    const writes = round.writes();
    for (const write of writes) {
      const reference = this.options.db.doc(pathOf(write));
      if (write.isNew) transaction.create(reference, encode(write.document));
      else transaction.set(reference, encode(write.document));
    }
    if (writes.length > 0) for (const command of commands) command.needsLocks = true;
    round.outcomes.forEach(({ ok }, index) => ok && commands[index]?.doubts.noteSent());
    return writes;
  }

  /** Gives back the commands to try again after a failed transaction, and answers the others. */
  private async recover(commands: Command[], error: unknown): Promise<Command[]> {
    if (isTransient(error)) {
      // The keys stay held meanwhile, so newcomers queue up and join the next attempt.
      await backOff(Math.max(...commands.map((command) => ++command.failures)));
      return this.inTime(commands, error);
    }
    if (commands.length === 1) {
      commands[0]?.answer({ ok: false, error });
      return [];
    }
    // Halving finds the command that Firestore will not take, and spares its neighbours.
    for (const command of commands) command.maxGroup = Math.ceil(commands.length / 2);
    return this.inTime(commands);
  }

  /** Answers `busy` to the commands that are past their deadline, and gives the rest. */
  private inTime(commands: Command[], cause?: unknown): Command[] {
    // A timer may fire a millisecond early, and a command whose timer has fired must not wait again.
    const oldestMs = performance.now() - this.limits.deadlineMs + 2;
    const late = commands.filter((command) => command.arrivedMs <= oldestMs);
    if (late.length === 0) return commands;
    this.options.log.warn('Commit gave up', {
      ...troubleFields(late, this.committing.waitingCount),
      ...(cause !== undefined && { cause: describeError(cause) }),
    });
    for (const command of late) command.answer({ ok: false, error: busy() });
    return commands.filter((command) => command.arrivedMs > oldestMs);
  }

  private logIfTroubled(commands: Command[]): void {
    const slowSinceMs = performance.now() - this.limits.slowMs;
    if (commands.some(({ failures, arrivedMs }) => failures > 0 || arrivedMs < slowSinceMs)) {
      this.options.log.warn(
        'Slow or retried commit',
        troubleFields(commands, this.committing.waitingCount),
      );
    }
  }
}
