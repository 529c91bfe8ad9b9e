// What a run really went through. A run in which a fault or an operation never happened proves nothing.
import { isAcknowledged, isRefused } from './history.ts';
import { KINDS_TO_REFUSE, KIND_NAMES } from './workload.ts';

const SECOND_MS = 1000;
const count = (items, test) => items.reduce((total, item) => total + Number(!!test(item)), 0);

function countBy(names: string[]) {
  const counts = {};
  for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
  return Object.fromEntries(Object.entries(counts).sort(([, a], [, b]) => b - a));
}

export function tally({ operations, commits, kills, injected }) {
  const attempts = operations.flatMap((operation) => operation.attempts);
  const written = commits.flatMap(({ atMs, writes }) =>
    [...writes].map(([path, document]) => ({ atMs, path, document })),
  );
  const eventsById = new Map(
    written.filter(({ path }) => path.startsWith('events/')).map((one) => [one.path, one.document]),
  );
  const events = [...eventsById.values()];
  // A first answer's `createdAt` is a reading of the instance's clock, taken during the call.
  const clockReadings = operations
    .filter(({ kind, attempts }) => ['adjust', 'transfer'].includes(kind) && attempts.length === 1)
    .flatMap((operation) => operation.attempts.filter(({ result }) => result))
    .map((attempt) => ({ ...attempt, readMs: Date.parse(attempt.result.entry.createdAt) }));
  const direct = operations.filter(({ kind }) => kind === 'bookDirectly');

  const mustHappen = {
    'Commits whose answer was lost': count(injected, (kind) => kind === 'lostCommitAnswer'),
    'Calls failed with UNAVAILABLE': count(injected, (kind) => kind === 'unavailable'),
    'Calls failed with ABORTED': count(injected, (kind) => kind === 'aborted'),
    'Requests sent twice': count(operations, ({ sentTwice }) => sentTwice),
    'Requests acknowledged twice': count(
      operations,
      (operation) => count(operation.attempts, ({ result }) => result) > 1,
    ),
    'Function processes killed': count(kills, ({ victim }) => victim === 'functions'),
    'Requests cut off by those kills': count(attempts, ({ doubt }) => doubt === 'ECONNRESET'),
    'Firestore killed': count(kills, ({ victim }) => victim === 'firestore'),
    'Requests under way at those kills': count(attempts, ({ sentMs, answeredMs }) =>
      kills.some(
        ({ victim, atMs }) => victim === 'firestore' && sentMs < atMs && atMs < answeredMs,
      ),
    ),
    'Answers showing a clock over 1 s ahead': count(
      clockReadings,
      ({ readMs, answeredMs }) => readMs > answeredMs + SECOND_MS,
    ),
    'Answers showing a clock over 1 s behind': count(
      clockReadings,
      ({ readMs, sentMs }) => readMs < sentMs - SECOND_MS,
    ),
    'Direct batches accepted': count(attempts, ({ via, result }) => via === 'direct' && result),
    'Direct batches denied': count(attempts, ({ doubt }) => doubt === 'permission-denied'),
  };
  const outcomes = (some) => ({
    acknowledged: count(some, isAcknowledged),
    refused: count(some, isRefused),
    inDoubt: count(some, (one) => !isAcknowledged(one) && !isRefused(one)),
  });
  const byKind = Object.fromEntries(
    KIND_NAMES.map((kind) => [kind, outcomes(operations.filter((one) => one.kind === kind))]),
  );
  const refusals = countBy(attempts.flatMap(({ refusal }) => refusal?.reason ?? []));
  const lacking = [
    ...Object.keys(mustHappen).filter((name) => mustHappen[name] === 0),
    ...KIND_NAMES.filter(
      (kind) => byKind[kind][KINDS_TO_REFUSE.includes(kind) ? 'refused' : 'acknowledged'] === 0,
    ),
    ...['slot_taken', 'insufficient_funds'].filter((reason) => !refusals[reason]),
  ];
  return {
    lacking,
    totals: {
      operations: operations.length,
      ...outcomes(operations),
      attempts: attempts.length,
      commits: commits.length,
      documentVersions: written.length,
    },
    faults: {
      ...mustHappen,
      'Direct bookings acknowledged by the callable instead': count(
        direct,
        (one) => isAcknowledged(one) && !one.attempts.some((a) => a.via === 'direct' && a.result),
      ),
    },
    byKind,
    refusals,
    doubts: countBy(attempts.flatMap(({ doubt }) => doubt ?? [])),
    events: countBy(events.map(({ type }) => type)),
  };
}
