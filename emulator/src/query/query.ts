import { FirestoreError, invalid, unimplemented } from '../errors.ts';
import {
  formatFieldPath,
  isNameField,
  NAME_FIELD,
  parseFieldPath,
  samePath,
} from '../field-paths.ts';
import { checkId, checkParent, relativePath } from '../names.ts';
import { compareValues, Reference } from '../values.ts';
import type { Condition, FieldPath, Order } from '../values.ts';
import type { Cursor, QueryTarget } from '../wire/messages.ts';
import { isInequality, toBranches } from './filters.ts';

const MAX_INEQUALITY_FIELDS = 10;
const MAX_COMPONENTS = 100;

/** A checked query in the form that indexes serve. */
export interface Query {
  /** The full name of a document, or of the database's root. */
  parent: string;
  /** Empty for every collection. */
  collectionId: string;
  allDescendants: boolean;
  branches: Condition[][];
  /** The orders that the client wrote. */
  explicitOrders: Order[];
  /** The full order, which always ends with `__name__`. */
  orders: Order[];
  startAt?: Cursor;
  endAt?: Cursor;
  offset: number;
  limit?: number;
  select?: FieldPath[];
  /** With two or more, production bills the index entries that it scans. */
  rangeFieldCount: number;
}

function distinctSorted(paths: readonly FieldPath[]): FieldPath[] {
  const distinct: FieldPath[] = [];
  for (const path of paths) if (!distinct.some((seen) => samePath(seen, path))) distinct.push(path);
  return distinct.sort((a, b) => compareValues([...a], [...b]));
}

function fullOrder(explicit: Order[], implied: FieldPath[]): Order[] {
  if (distinctSorted(explicit.map(({ field }) => field)).length < explicit.length) {
    throw invalid('order by clause cannot contain duplicate fields');
  }
  const orders = [...explicit];
  const descending = explicit.at(-1)?.descending ?? false;
  for (const field of [...implied.filter((path) => !isNameField(path)), NAME_FIELD]) {
    if (!orders.some((order) => samePath(order.field, field))) orders.push({ field, descending });
  }
  if (!isNameField((orders.at(-1) as Order).field)) {
    throw invalid('order by clause cannot contain more fields after the key');
  }
  return orders;
}

function checkCursor(cursor: Cursor | undefined, orders: Order[]): void {
  if (!cursor || cursor.values.length < orders.length) return;
  if (cursor.values.length > orders.length) throw invalid('Cursor has too many values.');
  if (!(cursor.values.at(-1) instanceof Reference)) {
    throw invalid('Cursor __key__ value is not a document reference.');
  }
}

/** A query over every collection, or over a group below a document, can only scan by name. */
function checkScope(query: Query): void {
  const { collectionId, allDescendants, parent, branches, explicitOrders, orders } = query;
  const isBelowDocument = allDescendants && relativePath(parent) !== '';
  if (collectionId && !isBelowDocument) return;
  if ([...branches.flat(), ...explicitOrders].some(({ field }) => !isNameField(field))) {
    throw invalid(
      isBelowDocument
        ? 'collection group queries are only allowed at the root parent'
        : 'kind is required for all filters and orders except __key__',
    );
  }
  if (orders.length > 1) {
    const fields = orders.slice(0, -1).map(({ field }) => formatFieldPath(field));
    throw invalid(
      `This query requires an index with fields [${fields.join(', ')}] after __name__ and Firestore does not currently support such an index. Please try the query again with additional ordering on those fields.`,
    );
  }
  if (!orders[0]?.descending) return;
  if (!collectionId) throw invalid('kind is required for all orders except __key__ ascending');
  throw new FirestoreError(
    'FAILED_PRECONDITION',
    'The query requires an index. None can serve a descending group below a document.',
  );
}

/** `aggregated` fields are read from the index, so they join the order and must exist. */
export function parseQuery(target: QueryTarget, aggregated: readonly FieldPath[] = []): Query {
  const { parent = '', structuredQuery: wire } = target;
  checkParent(parent);
  if (!wire || wire.from.length > 1) throw invalid('A query must name exactly one collection.');
  if (wire.findNearest) throw unimplemented('vector search');
  const { collectionId = '', allDescendants = false } = wire.from[0] ?? {};
  if (collectionId) checkId(collectionId);

  const branches = toBranches(wire.where);
  const conditions = branches.flat();
  const inequalities = distinctSorted(conditions.filter(isInequality).map(({ field }) => field));
  if (inequalities.length > MAX_INEQUALITY_FIELDS) {
    throw invalid(`A query may have at most ${MAX_INEQUALITY_FIELDS} distinct inequality fields.`);
  }
  if (conditions.length + wire.orderBy.length + (relativePath(parent) ? 1 : 0) > MAX_COMPONENTS) {
    throw invalid(
      `The query may not have more than ${MAX_COMPONENTS} filters + sort orders + ancestor total.`,
    );
  }
  const explicitOrders = wire.orderBy.map(({ field, direction }) => ({
    field: parseFieldPath(field?.fieldPath),
    descending: direction === 'DESCENDING',
  }));
  const orders = fullOrder(explicitOrders, [...inequalities, ...distinctSorted(aggregated)]);
  const { startAt, endAt, offset = 0 } = wire;
  checkCursor(startAt, orders);
  checkCursor(endAt, orders);
  const limit = wire.limit && (wire.limit.value ?? 0);
  if (offset < 0 || (limit ?? 0) < 0) throw invalid('limit and offset must not be negative.');
  const select = wire.select?.fields.map(({ fieldPath }) => parseFieldPath(fieldPath));
  const rangeFields = distinctSorted([
    ...inequalities,
    ...explicitOrders.map(({ field }) => field),
  ]);

  const query: Query = {
    parent,
    collectionId,
    allDescendants,
    branches,
    explicitOrders,
    orders,
    startAt,
    endAt,
    offset,
    limit,
    select: select?.length ? select : undefined,
    rangeFieldCount: inequalities.length > 0 ? rangeFields.length : 0,
  };
  checkScope(query);
  return query;
}
