import type { Condition, Fields, Order, Timestamp } from '../values.ts';

/** Reads a document's fields by its path below `/documents`, such as `users/ada`. */
export type DocumentReader = (documentPath: string) => Fields | undefined;

export interface RequestContext {
  /** The decoded ID token (the uid is its `sub`), or null when signed out. */
  claims: Record<string, unknown> | null;
  /** `request.time`. A commit must use the same instant for its `serverTimestamp` transforms. */
  time: Timestamp;
  /** The stored state, before the request. */
  readBefore: DocumentReader;
  /** Defaults to `(default)`. */
  databaseId?: string;
}

/** A read of one document, or of several in one BatchGet. */
export interface GetRequest extends RequestContext {
  paths: readonly string[];
}

export interface ListRequest extends RequestContext {
  /** The document that the query runs under, or `''` for the root. */
  parentPath: string;
  /** Empty for a query over every collection. */
  collectionId: string;
  /** True for a collection group. */
  allDescendants?: boolean;
  /** The filter in disjunctive normal form. Each branch must pass alone. */
  branches: readonly (readonly Condition[])[];
  orderBy?: readonly Order[];
  limit?: number;
  offset?: number;
}

export interface CommitWrite {
  path: string;
  /** `set` covers updates and transforms too. A `verify` is judged as a `get`. */
  kind: 'set' | 'delete' | 'verify';
  /** True for `exists: true` or an update time, false for `exists: false`. Picks the method. */
  mustExist?: boolean;
}

export interface CommitRequest extends RequestContext {
  /** In wire order. Several writes to one document are judged once, stored against final. */
  writes: readonly CommitWrite[];
  /** The state with every write and transform applied and preconditions ignored. */
  readAfter: DocumentReader;
}

export type Method = 'get' | 'list' | 'create' | 'update' | 'delete';

export interface Denial {
  method: Method;
  path: string;
  /** The line of the condition that failed; absent when no `allow` covers the request. */
  line?: number;
  reason: string;
  /** All of the above as one line, for a log or an error's details. */
  message: string;
}

export interface Verdict {
  allowed: boolean;
  denial?: Denial;
  /** Expressions evaluated for the whole request, of the 1,000 allowed. */
  expressions: number;
  /** Distinct documents that the rules looked up, of the 20 allowed. */
  lookups: number;
}

/** How often one condition, as `listConditions` finds them, has had each outcome. */
export interface ConditionCoverage {
  /** Offsets into the source; `end` is exclusive. */
  start: number;
  end: number;
  line: number;
  column: number;
  text: string;
  trueCount: number;
  falseCount: number;
  errorCount: number;
}

/** A compiled rules file. Judging is synchronous and never throws for a fault in the rules. */
export interface Ruleset {
  readonly source: string;
  judgeGet(request: GetRequest): Verdict;
  judgeList(request: ListRequest): Verdict;
  judgeCommit(request: CommitRequest): Verdict;
  /** Counts for every condition since compilation, in source order. */
  coverage(): ConditionCoverage[];
}

export interface CompileOptions {
  /** Receives the text of each value passed to `debug()`. */
  onDebug?: (text: string) => void;
}
