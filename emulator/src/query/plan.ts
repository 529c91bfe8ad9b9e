import { isNameField, samePath } from '../field-paths.ts';
import { collectionIdOf, relativePath } from '../names.ts';
import type { Database } from '../storage/database.ts';
import { compareEntries, nameOf } from '../storage/ordered-index.ts';
import type { Entry, OrderedIndex, Placement } from '../storage/ordered-index.ts';
import { compareNames } from '../values.ts';
import type { Condition, Document, Order, Value } from '../values.ts';
import { isInequality, satisfies, sideOf } from './filters.ts';
import type { Query } from './query.ts';

/** One branch of a query, as a run of entries in one bucket of one index. */
export interface Scan {
  index: OrderedIndex;
  bucket: string;
  /** Negative before the run, 0 within it, positive after it. */
  side(entry: Entry): number;
  /** The conditions that the run's bounds do not express. */
  accepts(entry: Entry): boolean;
}

export interface QueryResult {
  /** Includes the documents that the offset skips. */
  documents: Document[];
  entriesScanned: number;
}

function planBranch(database: Database, query: Query, branch: Condition[]): Scan {
  const { parent, collectionId, allDescendants, orders, startAt, endAt } = query;
  const isBucketed = (condition: Condition): boolean =>
    !isInequality(condition) && !isNameField(condition.field);
  const equalities = branch.filter(isBucketed);
  const filters = branch
    .filter((condition) => !isBucketed(condition))
    .map((condition) => ({
      condition,
      position: orders.findIndex(({ field }) => samePath(field, condition.field)),
    }));
  const index = database.index({
    collectionId,
    perParent: !allDescendants,
    equalities: equalities.map(({ field, op }) => ({ field, contains: op === 'ARRAY_CONTAINS' })),
    orders,
  });
  // Only the leading field narrows the run, so only it narrows what a transaction locks.
  const bounds = filters.filter(({ position }) => position === 0);
  const direction = (orders[0] as Order).descending ? -1 : 1;
  const ancestor = allDescendants && relativePath(parent) ? `${parent}/` : undefined;
  const isOutside = (entry: Entry): boolean => !!ancestor && !nameOf(entry).startsWith(ancestor);

  return {
    index,
    bucket: index.bucketKey(
      parent,
      equalities.map(({ value }) => value),
    ),
    side(entry) {
      if (startAt && compareEntries(entry, startAt.values, orders) < (startAt.before ? 0 : 1)) {
        return -1;
      }
      let side = isOutside(entry) ? compareNames(nameOf(entry), `${parent}/`) : 0;
      for (const { condition } of bounds) {
        if (side < 0) return side;
        side = direction * sideOf(entry[0] as Value, condition) || side;
      }
      if (side !== 0 || !endAt) return side;
      return compareEntries(entry, endAt.values, orders) > (endAt.before ? -1 : 0) ? 1 : 0;
    },
    accepts: (entry) =>
      filters.every(({ condition, position }) => satisfies(entry[position] as Value, condition)),
  };
}

/** A query bound to the indexes of one database. */
export class Plan {
  readonly scans: Scan[];

  constructor(
    readonly database: Database,
    readonly query: Query,
  ) {
    this.scans = query.branches.map((branch) => planBranch(database, query, branch));
  }

  /** Whether a document with this index entry belongs in the result, limit and offset aside. */
  selects({ bucket, entry }: Placement): boolean {
    return this.scans.some(
      (scan) => scan.bucket === bucket && scan.side(entry) === 0 && scan.accepts(entry),
    );
  }

  /** Runs on the present state, or on the state at `readTime`. */
  run(readTime = Infinity): QueryResult {
    const { offset, limit = Infinity, orders } = this.query;
    const wanted = offset + limit;
    const rows = this.supersededRows(readTime);
    const needsSort = rows.size > 0 || this.scans.length > 1;
    let entriesScanned = 0;
    for (const scan of wanted > 0 ? this.scans : []) {
      let found = 0;
      for (const entry of scan.index.entriesFrom(scan.bucket, (e) => scan.side(e) < 0)) {
        if (scan.side(entry) > 0) break;
        entriesScanned++;
        if (!scan.accepts(entry)) continue;
        const document = this.database.get(nameOf(entry)) as Document;
        if (document.updateTime > readTime) continue;
        rows.set(document, entry);
        if (++found >= wanted) break;
      }
    }
    const ordered = [...rows];
    if (needsSort) ordered.sort(([, a], [, b]) => compareEntries(a, b, orders));
    return { documents: ordered.slice(0, wanted).map(([document]) => document), entriesScanned };
  }

  /** Indexes hold only the present, so versions replaced since `readTime` come from the history. */
  private supersededRows(readTime: number): Map<Document, Entry> {
    const { collectionId } = this.query;
    const rows = new Map<Document, Entry>();
    const indexes = new Set(this.scans.map(({ index }) => index));
    for (const document of this.database.history.supersededSince(readTime)) {
      if (collectionId && collectionIdOf(document.name) !== collectionId) continue;
      for (const index of indexes) {
        const match = index.place(document).find((placement) => this.selects(placement));
        if (match) rows.set(document, match.entry);
      }
    }
    return rows;
  }
}
