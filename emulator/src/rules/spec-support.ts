import { strictEqual } from 'node:assert';
import { Timestamp, type Fields, type Value } from '../values.ts';
import { compileRules } from './index.ts';
import type { CommitWrite, DocumentReader, RequestContext, Ruleset, Verdict } from './index.ts';

export type Documents = Record<string, Record<string, Value>>;

export const NOW = new Timestamp(BigInt(Date.parse('2027-03-28T09:15:30.250Z')) * 1000n);
export const ROOT = '/databases/$(database)/documents';

/** `body` starts on line 1, inside the match for the database's documents. */
export const sourceOf = (body: string): string =>
  `rules_version = '2'; service cloud.firestore { match /databases/{database}/documents { ${body}
  } }`;

export const rulesOf = (body: string): Ruleset => compileRules(sourceOf(body));

export const fieldsOf = (data: Record<string, Value>): Fields => new Map(Object.entries(data));

const readerOf =
  (documents: Documents): DocumentReader =>
  (path) =>
    documents[path] && fieldsOf(documents[path]);

/** A request by the user `ada`. */
export const contextOf = (stored: Documents = {}): RequestContext => ({
  claims: { sub: 'ada' },
  time: NOW,
  readBefore: readerOf(stored),
});

export const judgeGet = (body: string, path = 'rooms/a', stored?: Documents): Verdict =>
  rulesOf(body).judgeGet({ ...contextOf(stored), paths: [path] });

/** Without `writes`, the commit sets each document of `after`. */
export function judgeCommit(
  body: string,
  before: Documents,
  after: Documents,
  writes = Object.keys(after).map((path): CommitWrite => ({ path, kind: 'set' })),
): Verdict {
  return rulesOf(body).judgeCommit({ ...contextOf(before), writes, readAfter: readerOf(after) });
}

/** Reads `rooms/a` under one condition. */
export const judgeCondition = (condition: string, functions = '', stored?: Documents): Verdict =>
  judgeGet(`${functions} match /rooms/{id} { allow get: if ${condition}; }`, 'rooms/a', stored);

/** Tells false from an error as a client can: only a false condition is allowed once negated. */
export function outcomeOf(
  condition: string,
  functions?: string,
  stored?: Documents,
): boolean | 'error' {
  if (judgeCondition(condition, functions, stored).allowed) return true;
  return judgeCondition(`!(${condition})`, functions, stored).allowed ? false : 'error';
}

export function expectOutcome(outcome: boolean | 'error', ...conditions: string[]): void {
  for (const condition of conditions) {
    const actual = outcomeOf(condition);
    strictEqual(actual, outcome, `${condition} gave ${actual}, not ${outcome}`);
  }
}

export const numbered = (count: number, item: (i: number) => string): string[] =>
  Array.from({ length: count }, (_, i) => item(i));
