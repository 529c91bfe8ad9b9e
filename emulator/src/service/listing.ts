import { unimplemented } from '../errors.ts';
import { parseMask, project } from '../field-paths.ts';
import { checkParent } from '../names.ts';
import { parseQuery } from '../query/query.ts';
import { compareNames } from '../values.ts';
import type { ListRequest } from '../wire/messages.ts';
import { mayList, requireOwner } from './access.ts';
import type { Call } from './call.ts';

/** One page of the path segments that come next after `prefix` in the names of documents. */
function pageOfSegments(
  { backend }: Call,
  request: ListRequest,
  prefix: string,
  includeDescendants: boolean,
): { segments: string[]; nextPageToken?: string } {
  const { transaction, readTime, orderBy, pageSize, pageToken = '' } = request;
  if (transaction?.length || readTime || orderBy) {
    throw unimplemented('listing in a transaction, at a past time or in another order');
  }
  const found = new Set<string>();
  for (const name of backend.store.database(request.parent).documents.keys()) {
    if (!name.startsWith(prefix)) continue;
    const [segment = '', deeper] = name.slice(prefix.length).split('/', 2);
    if (includeDescendants || !deeper) found.add(segment);
  }
  const after = Buffer.from(pageToken, 'base64url').toString();
  const remaining = [...found].filter((id) => compareNames(id, after) > 0).sort(compareNames);
  const segments = remaining.slice(0, pageSize || undefined);
  if (segments.length === remaining.length) return { segments };
  return { segments, nextPageToken: Buffer.from(segments.at(-1) ?? '').toString('base64url') };
}

export function listDocuments(call: Call, request: ListRequest): object {
  const { backend, caller } = call;
  const { parent, collectionId, showMissing = false } = request;
  const query = parseQuery({ parent, structuredQuery: { from: [{ collectionId }], orderBy: [] } });
  const database = backend.store.database(parent);
  if (showMissing) requireOwner(caller);
  backend.access.check(caller, database, mayList(query));
  const prefix = `${parent}/${collectionId}/`;
  const { segments, nextPageToken } = pageOfSegments(call, request, prefix, showMissing);
  backend.stats.reads += Math.max(1, segments.length);
  const mask = parseMask(request.mask);
  const documents = segments.map((id) => {
    const missing = { name: prefix + id, fields: new Map(), createTime: 0, updateTime: 0 };
    return project(database.get(missing.name) ?? missing, mask);
  });
  return { documents, nextPageToken };
}

export function listCollectionIds(call: Call, request: ListRequest): object {
  requireOwner(call.caller);
  checkParent(request.parent ?? '');
  const { segments, nextPageToken } = pageOfSegments(call, request, `${request.parent}/`, true);
  call.backend.stats.reads++;
  return { collectionIds: segments, nextPageToken };
}
