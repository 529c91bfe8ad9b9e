import { FirestoreError, invalid } from '../errors.ts';
import { RulesCompileError } from '../rules/index.ts';
import type { Backend } from '../service/backend.ts';
import { parseJson } from '../wire/json.ts';
import type { Exchange } from './exchange.ts';

const ROUTE = /^\/emulator\/v1\/projects\/([^/:]+)(?::(\w+)|\/databases\/([^/]+)\/documents)$/;

function uploadRules({ access }: Backend, projectId: string, body: string): void {
  const json = parseJson(body) as { rules?: { files?: { content?: unknown }[] } } | null;
  const source = json?.rules?.files?.[0]?.content;
  if (typeof source !== 'string')
    throw invalid('Expected {"rules": {"files": [{"content": "…"}]}}.');
  try {
    access.upload(projectId, source);
  } catch (error) {
    if (!(error instanceof RulesCompileError)) throw error;
    throw invalid(`Error compiling rules: ${error.message}`);
  }
}

/** The endpoints under `/emulator`, which production does not have. */
export function serveControl(backend: Backend, { request, path, body }: Exchange): unknown {
  const [, projectId = '', action, databaseId] = ROUTE.exec(path) ?? [];
  switch (`${request.method} ${databaseId ? 'documents' : action}`) {
    case 'DELETE documents':
      backend.clear(`projects/${projectId}/databases/${databaseId}`);
      return {};
    case 'PUT securityRules':
      uploadRules(backend, projectId, body);
      return {};
    case 'GET ruleCoverage':
      return { conditions: backend.access.rulesOf(projectId)?.coverage() ?? [] };
    case 'GET lastVerdict':
      return backend.access.lastVerdict(projectId) ?? null;
    default:
      throw new FirestoreError('NOT_FOUND', `Nothing is served at ${request.method} ${path}.`);
  }
}
