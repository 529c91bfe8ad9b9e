// The messages of google.firestore.v1 as both transports decode them: values are native, times
// are microseconds, enums are names, and a repeated field is always present.
import type { Document, Fields, Value } from '../values.ts';

export interface DocumentMask {
  fieldPaths: string[];
}

export interface Precondition {
  exists?: boolean;
  updateTime?: number;
}

export interface FieldTransform {
  fieldPath?: string;
  setToServerValue?: string;
  increment?: Value;
  maximum?: Value;
  minimum?: Value;
  appendMissingElements?: { values: Value[] };
  removeAllFromArray?: { values: Value[] };
}

export interface Write {
  update?: { name: string; fields: Fields };
  delete?: string;
  verify?: string;
  transform?: { document?: string; fieldTransforms: FieldTransform[] };
  updateMask?: DocumentMask;
  updateTransforms?: FieldTransform[];
  currentDocument?: Precondition;
}

export interface WriteResult {
  updateTime?: number;
  transformResults: Value[];
}

export interface FieldReference {
  fieldPath?: string;
}

export interface Filter {
  compositeFilter?: { op?: string; filters: Filter[] };
  fieldFilter?: { field?: FieldReference; op?: string; value?: Value };
  unaryFilter?: { field?: FieldReference; op?: string };
}

export interface Cursor {
  values: Value[];
  before?: boolean;
}

export interface StructuredQuery {
  select?: { fields: FieldReference[] };
  from: { collectionId?: string; allDescendants?: boolean }[];
  where?: Filter;
  orderBy: { field?: FieldReference; direction?: string }[];
  startAt?: Cursor;
  endAt?: Cursor;
  offset?: number;
  limit?: { value?: number };
  findNearest?: object;
}

export interface Aggregation {
  alias?: string;
  count?: { upTo?: { value?: number } };
  sum?: { field?: FieldReference };
  avg?: { field?: FieldReference };
}

export interface TransactionOptions {
  readOnly?: { readTime?: number };
  readWrite?: object;
}

export interface Consistency {
  transaction?: Uint8Array;
  newTransaction?: TransactionOptions;
  readTime?: number;
}

export interface BatchGetRequest extends Consistency {
  database?: string;
  documents: string[];
  mask?: DocumentMask;
}

export interface BatchGetResponse {
  found?: Document;
  missing?: string;
  transaction?: Uint8Array;
  readTime?: number;
}

export interface QueryTarget {
  parent?: string;
  structuredQuery?: StructuredQuery;
}

export interface RunQueryRequest extends Consistency, QueryTarget {
  explainOptions?: object;
}

export interface RunAggregationQueryRequest extends Consistency {
  parent?: string;
  structuredAggregationQuery?: { structuredQuery?: StructuredQuery; aggregations: Aggregation[] };
  explainOptions?: object;
}

export interface ListRequest extends Consistency {
  parent?: string;
  collectionId?: string;
  pageSize?: number;
  pageToken?: string;
  orderBy?: string;
  mask?: DocumentMask;
  showMissing?: boolean;
}

export interface CommitRequest {
  database?: string;
  writes: Write[];
  transaction?: Uint8Array;
}

export interface CommitResponse {
  writeResults: WriteResult[];
  commitTime: number;
}

/** GetDocument, CreateDocument, UpdateDocument and DeleteDocument. */
export interface DocumentRequest extends Consistency {
  name?: string;
  parent?: string;
  collectionId?: string;
  documentId?: string;
  document?: { name: string; fields: Fields };
  mask?: DocumentMask;
  updateMask?: DocumentMask;
  currentDocument?: Precondition;
}

export interface Target {
  targetId?: number;
  query?: QueryTarget;
  documents?: { documents: string[] };
  resumeToken?: Uint8Array;
  readTime?: number;
  once?: boolean;
}

export interface ListenRequest {
  database?: string;
  addTarget?: Target;
  removeTarget?: number;
}

/** Responses carry enums as numbers. */
export const TARGET_CHANGE = { NO_CHANGE: 0, ADD: 1, REMOVE: 2, CURRENT: 3, RESET: 4 } as const;
