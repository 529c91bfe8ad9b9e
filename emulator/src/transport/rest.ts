import { FirestoreError } from '../errors.ts';
import { collectionOf, lastSegment, relativePath } from '../names.ts';
import type { Backend } from '../service/backend.ts';
import { identify } from '../service/caller.ts';
import { dispatch } from '../service/dispatch.ts';
import { asObject, messageFromJson, messageToJson, parseJson } from '../wire/json.ts';
import { rpcs } from '../wire/protos.ts';
import type { Rpc } from '../wire/protos.ts';
import type { Exchange } from './exchange.ts';

type Json = Record<string, unknown>;

/** The method behind each `:verb`, and the field that the path fills. */
const VERBS = new Map<string, [string, string]>([
  ['batchGet', ['BatchGetDocuments', 'database']],
  ['batchWrite', ['BatchWrite', 'database']],
  ['beginTransaction', ['BeginTransaction', 'database']],
  ['commit', ['Commit', 'database']],
  ['rollback', ['Rollback', 'database']],
  ['listCollectionIds', ['ListCollectionIds', 'parent']],
  ['partitionQuery', ['PartitionQuery', 'parent']],
  ['runAggregationQuery', ['RunAggregationQuery', 'parent']],
  ['runQuery', ['RunQuery', 'parent']],
]);

function route(httpMethod: string | undefined, name: string, body: Json): [string, Json] {
  const colon = name.lastIndexOf(':');
  const verb = httpMethod === 'POST' ? VERBS.get(name.slice(colon + 1)) : undefined;
  if (verb) return [verb[0], { ...body, [verb[1]]: name.slice(0, colon) }];
  const isCollection = relativePath(name).split('/').length % 2 === 1;
  const collection = { parent: collectionOf(name), collectionId: lastSegment(name) };
  switch (`${httpMethod} ${isCollection ? 'collection' : 'document'}`) {
    case 'GET collection':
      return ['ListDocuments', collection];
    case 'POST collection':
      return ['CreateDocument', { ...collection, document: body }];
    case 'GET document':
      return ['GetDocument', { name }];
    case 'PATCH document':
      return ['UpdateDocument', { document: { ...body, name } }];
    case 'DELETE document':
      return ['DeleteDocument', { name }];
    default:
      throw new FirestoreError('NOT_FOUND', `Nothing is served at ${httpMethod} /v1/${name}.`);
  }
}

/** Request fields given in the URL, such as `pageSize` or `updateMask.fieldPaths`. */
function fieldsInUrl(rpc: Rpc, parameters: URLSearchParams): Json {
  const json: Json = {};
  for (const [key, value] of parameters) {
    const [outer = '', inner] = key.split('.');
    if (!Object.hasOwn(rpc.request.fields, outer)) continue;
    json[outer] = inner
      ? { [inner]: inner === 'fieldPaths' ? parameters.getAll(key) : value }
      : value;
  }
  return json;
}

/** Firestore's REST API. A streamed answer is one JSON array. */
export async function serveRest(backend: Backend, exchange: Exchange): Promise<unknown> {
  const { request, response, path, parameters, body } = exchange;
  const name = path.slice('/v1/'.length);
  const [method, json] = route(request.method, name, asObject(parseJson(body || '{}')));
  const rpc = rpcs.get(method) as Rpc;
  const message = messageFromJson(rpc.request, { ...fieldsInUrl(rpc, parameters), ...json });
  const caller = identify(request.headers.authorization);
  const call = { backend, caller, isCancelled: () => response.destroyed };
  const answer = await dispatch(call, method, message as object);
  const toJson = (one: unknown): unknown => messageToJson(rpc.response, one);
  return Array.isArray(answer) ? answer.map(toJson) : toJson(answer);
}
