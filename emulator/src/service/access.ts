import { permissionDenied } from '../errors.ts';
import { lastSegment, projectOf, relativePath } from '../names.ts';
import type { Query } from '../query/query.ts';
import { compileRules } from '../rules/index.ts';
import type { CommitWrite, RequestContext, Ruleset, Verdict } from '../rules/index.ts';
import type { Database } from '../storage/database.ts';
import { Timestamp } from '../values.ts';
import type { Write } from '../wire/messages.ts';
import type { Caller } from './caller.ts';
import { targetOf } from './writes.ts';
import type { Outcome } from './writes.ts';

/** One request, put to a ruleset. */
export type Question = (rules: Ruleset, context: RequestContext) => Verdict;

export interface AccessOptions {
  /** The source of the security rules. Without it, everything is allowed. */
  rules?: string;
  /** The clock, in milliseconds, for `request.time` and `serverTimestamp()` alone. */
  now?: () => number;
  /** Called after each request that the rules judge. */
  onVerdict?: (verdict: Verdict, ruleset: Ruleset) => void;
}

export const mayGet =
  (names: readonly string[]): Question =>
  (rules, context) =>
    rules.judgeGet({ ...context, paths: names.map(relativePath) });

export const mayList =
  (query: Query): Question =>
  (rules, context) =>
    rules.judgeList({
      ...context,
      parentPath: relativePath(query.parent),
      collectionId: query.collectionId,
      allDescendants: query.allDescendants,
      branches: query.branches,
      orderBy: query.explicitOrders,
      limit: query.limit,
      offset: query.offset,
    });

function toCommitWrite(write: Write): CommitWrite {
  const { exists, updateTime } = write.currentDocument ?? {};
  return {
    path: relativePath(targetOf(write)),
    kind: write.verify ? 'verify' : write.delete ? 'delete' : 'set',
    mustExist: updateTime ? true : exists,
  };
}

export const mayCommit =
  (writes: readonly Write[], { documents }: Outcome, time: Timestamp): Question =>
  (rules, context) => {
    const written = new Map([...documents].map(([name, after]) => [relativePath(name), after]));
    return rules.judgeCommit({
      ...context,
      time,
      writes: writes.map(toCommitWrite),
      readAfter: (path) =>
        written.has(path) ? written.get(path)?.fields : context.readBefore(path),
    });
  };

/** For what production keeps from end users whatever the rules say. */
export function requireOwner(caller: Caller): void {
  if (!caller.isOwner) throw permissionDenied();
}

/** Each project's security rules. A project without any allows everything. */
export class Access {
  private readonly initial: Ruleset | undefined;
  private readonly uploaded = new Map<string, Ruleset>();
  private readonly lastVerdicts = new Map<string, Verdict>();

  constructor(
    private readonly options: AccessOptions,
    private readonly log: (line: string) => void,
    private readonly onLookups: (count: number) => void,
  ) {
    this.initial = options.rules === undefined ? undefined : this.compile(options.rules);
  }

  /** The present to the millisecond, as `request.time` and `serverTimestamp()` have it. */
  requestTime(): Timestamp {
    return new Timestamp(BigInt(Math.floor(this.options.now?.() ?? Date.now())) * 1000n);
  }

  rulesOf(projectId: string): Ruleset | undefined {
    return this.uploaded.get(projectId) ?? this.initial;
  }

  /** Uploading the same source again keeps its coverage. */
  upload(projectId: string, source: string): void {
    if (this.rulesOf(projectId)?.source === source) return;
    this.uploaded.set(projectId, this.compile(source));
  }

  lastVerdict(projectId: string): Verdict | undefined {
    return this.lastVerdicts.get(projectId);
  }

  /** Throws unless the rules allow a request. */
  check(caller: Caller, database: Database, question: Question): void {
    const verdict = this.judge(caller, database, question);
    if (!verdict) return;
    this.lastVerdicts.set(projectOf(database.name), verdict);
    if (!verdict.allowed) throw permissionDenied();
  }

  /** Like `check` for a listener that was let in earlier, so the last verdict stays as it is. */
  recheck(caller: Caller, database: Database, question: Question): void {
    if (this.judge(caller, database, question)?.allowed === false) throw permissionDenied();
  }

  private judge(caller: Caller, database: Database, question: Question): Verdict | undefined {
    const rules = caller.isOwner ? undefined : this.rulesOf(projectOf(database.name));
    if (!rules) return undefined;
    const verdict = question(rules, {
      claims: caller.claims,
      time: this.requestTime(),
      databaseId: lastSegment(database.name),
      readBefore: (path) => database.get(`${database.name}/documents/${path}`)?.fields,
    });
    this.onLookups(verdict.lookups);
    if (verdict.denial) this.log(`Rules: ${verdict.denial.message}`);
    this.options.onVerdict?.(verdict, rules);
    return verdict;
  }

  private compile(source: string): Ruleset {
    return compileRules(source, { onDebug: (text) => this.log(`Rules debug: ${text}`) });
  }
}
