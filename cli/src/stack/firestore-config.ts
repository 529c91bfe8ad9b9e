import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UsageError } from '../errors.ts';
import { CODEBASE, entriesOf, isDefaultDatabase, parseFirebaseConfig } from '../firebase-config.ts';
import { parseJsonFile } from '../json-file.ts';
import { packagePath } from '../paths.ts';
import { PROJECT_ID } from './addresses.ts';
import type { FirestoreConfig } from './parts/firestore.ts';

export type RulesAndIndexes = Pick<FirestoreConfig, 'rules' | 'indexes'>;

function read(file: string): string {
  if (!existsSync(file)) throw new UsageError(`${file} is missing.`);
  return readFileSync(file, 'utf8');
}

/**
 * The rules and indexes that `firebase deploy` would publish: those of the project in `folder` if
 * `slotlock init` has been run there, and otherwise Slotlock's own.
 */
export function deployedFirestoreConfig(folder = packagePath()): RulesAndIndexes {
  const configFile = join(folder, 'firebase.json');
  const config = existsSync(configFile) ? parseFirebaseConfig(read(configFile)) : {};
  const hasSlotlock = entriesOf(config.functions).some(({ codebase }) => codebase === CODEBASE);
  const project = hasSlotlock ? entriesOf(config.firestore).find(isDefaultDatabase) : undefined;
  const fileOf = (named: string | undefined, ours: string) =>
    named ? resolve(folder, named) : packagePath(ours);

  const indexesFile = fileOf(project?.indexes, 'firestore.indexes.json');
  return {
    rules: read(fileOf(project?.rules, 'firestore.rules')),
    indexes: parseJsonFile(indexesFile, read(indexesFile)),
  };
}

/** Gives our rules to a Firestore emulator that somebody else started. */
export async function uploadRules(firestoreHost: string, rules: string | undefined): Promise<void> {
  const response = await fetch(
    `http://${firestoreHost}/emulator/v1/projects/${PROJECT_ID}:securityRules`,
    { method: 'PUT', body: JSON.stringify({ rules: { files: [{ content: rules }] } }) },
  ).catch(() => {
    throw new UsageError(
      `FIRESTORE_EMULATOR_HOST is ${firestoreHost}, but nothing answers there. Start that emulator, or unset the variable.`,
    );
  });
  if (!response.ok) {
    throw new UsageError(`${firestoreHost} refused the rules: ${await response.text()}`);
  }
}
