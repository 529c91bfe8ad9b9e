import { invalid } from './errors.ts';

const RESOURCE_NAME = /^(projects\/[^/]+\/databases\/[^/]+)(?:\/documents(?:\/(.+))?)?$/s;
const MAX_ID_BYTES = 1500;

export const isReserved = (name: string): boolean =>
  name.length > 4 && name.startsWith('__') && name.endsWith('__');

export function checkId(id: string): void {
  if (id === '' || id === '.' || id === '..' || id.includes('/')) {
    throw invalid(`Resource id "${id}" is invalid.`);
  }
  if (isReserved(id)) throw invalid(`Resource id "${id}" is invalid because it is reserved.`);
  if (id.length * 3 > MAX_ID_BYTES && Buffer.byteLength(id) > MAX_ID_BYTES) {
    throw invalid(`The key path element name is longer than ${MAX_ID_BYTES} bytes.`);
  }
}

/** The `projects/p/databases/d` that a database, parent or document name begins with. */
export function databaseOf(name: string | undefined): string {
  const database = RESOURCE_NAME.exec(name ?? '')?.[1];
  if (!database) throw invalid(`"${name ?? ''}" is not a valid resource name.`);
  return database;
}

/** The path below `/documents`, such as `rooms/a`; empty for the root. */
export const relativePath = (name: string): string => RESOURCE_NAME.exec(name)?.[2] ?? '';

/** Refuses anything but the name of a document in `database`. */
export function checkDocumentName(name: string, database: string): void {
  const [, owner, path] = RESOURCE_NAME.exec(name) ?? [];
  const segments = path?.split('/');
  if (!segments || segments.length % 2 === 1) throw invalid(`"${name}" is not a document name.`);
  if (owner !== database) throw invalid(`Document "${name}" is not in database "${database}".`);
  segments.forEach(checkId);
}

/** Refuses anything but a document name or the root of a database. */
export function checkParent(parent: string): void {
  const database = databaseOf(parent);
  if (parent !== `${database}/documents`) checkDocumentName(parent, database);
}

export const collectionOf = (name: string): string => name.slice(0, name.lastIndexOf('/'));

export const lastSegment = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

export const collectionIdOf = (name: string): string => lastSegment(collectionOf(name));

export const projectOf = (name: string): string => name.split('/', 2)[1] ?? '';
