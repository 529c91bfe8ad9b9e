import { MAX_LOOKUPS_PER_DOCUMENT, MAX_LOOKUPS_PER_REQUEST } from './request-state.ts';
import type { RequestState } from './request-state.ts';
import { ANY_ANCESTORS, ANY_ID, type TargetSegment } from './scopes.ts';
import type { CommitRequest, CommitWrite, ListRequest, Method } from './types.ts';
import { Unknown, type Operand } from './unknown.ts';
import { fromJson, fromStored, type RuleMap, type RuleValue } from './values.ts';

/** One thing that some `allow` must grant: a read or write of a document, or a query's branch. */
export interface Operation {
  method: Method;
  /** For messages. */
  path: string;
  target: readonly TargetSegment[];
  request: Operand;
  resource: Operand;
  lookupLimit: number;
}

function requestOf({ context }: RequestState, method: Method): RuleMap {
  const { claims, time } = context;
  return new Map([
    ['auth', fromJson(claims && { uid: claims.sub ?? claims.user_id, token: claims })],
    ['method', method],
    ['time', fromStored(time)],
  ]);
}

function documentOperation(state: RequestState, method: Method, path: string): Operation {
  const { readBefore, readAfter } = state.context;
  const fullPath = state.pathOf(path);
  const request = requestOf(state, method).set('path', fullPath);
  if (method !== 'get') request.set('resource', state.resourceOf(path, readAfter?.(path)));
  const resource = method === 'create' ? null : state.resourceOf(path, readBefore(path));
  const lookupLimit = MAX_LOOKUPS_PER_DOCUMENT;
  return { method, path, target: fullPath.segments, request, resource, lookupLimit };
}

export const getOperations = (state: RequestState, paths: readonly string[]): Operation[] =>
  [...new Set(paths)].map((path) => documentOperation(state, 'get', path));

function methodOf({ path, kind, mustExist }: CommitWrite, commit: CommitRequest): Method {
  if (kind === 'verify') return 'get';
  if (!commit.readAfter(path)) return 'delete';
  return (mustExist ?? commit.readBefore(path) !== undefined) ? 'update' : 'create';
}

/** A document is judged once, stored state against final, by its first write's precondition. */
export function commitOperations(state: RequestState, commit: CommitRequest): Operation[] {
  const firstWrites = new Map<string, CommitWrite>();
  for (const write of commit.writes) {
    const key = `${write.kind === 'verify' ? 'read' : 'write'} ${write.path}`;
    if (!firstWrites.has(key)) firstWrites.set(key, write);
  }
  return [...firstWrites.values()].map((write) =>
    documentOperation(state, methodOf(write, commit), write.path),
  );
}

function queryOf({ limit, offset = 0, orderBy = [] }: ListRequest): RuleMap {
  const directions = orderBy.map(({ field, descending }): [string, RuleValue] => [
    field.join('.'),
    descending ? 'DESC' : 'ASC',
  ]);
  return new Map<string, RuleValue>([
    ['limit', limit === undefined ? null : BigInt(limit)],
    ['offset', BigInt(offset)],
    ['orderBy', new Map(directions)],
  ]);
}

export function listOperations(state: RequestState, list: ListRequest): Operation[] {
  const { parentPath, collectionId, allDescendants, branches } = list;
  const parent = parentPath === '' ? [] : parentPath.split('/');
  const collection: TargetSegment[] = [...parent, collectionId || ANY_ID];
  if (allDescendants) collection.splice(parent.length, 0, ANY_ANCESTORS);
  const path = collection.map((part) => (typeof part === 'string' ? part : '**')).join('/');

  // `request.path` ends in the document's id, so the request is itself only partly known.
  const request = new Unknown('request', 'map');
  for (const [key, value] of requestOf(state, 'list')) request.fields.set(key, value);
  request.fields.set('query', queryOf(list)).set('path', new Unknown('request.path', 'path'));

  return (branches.length > 0 ? branches : [[]]).map((conditions) => ({
    method: 'list',
    path,
    target: [...state.root, ...collection, ANY_ID],
    request,
    resource: Unknown.resourceOf(conditions),
    // Google documents 10 for a query, but production allows 20.
    lookupLimit: MAX_LOOKUPS_PER_REQUEST,
  }));
}
