import { existsSync, readFileSync } from 'node:fs';
import { UsageError } from '../errors.ts';
import { packagePath } from '../paths.ts';
import { PROJECT_ID } from './addresses.ts';
import type { FirestoreConfig } from './parts/firestore.ts';

/** The rules and indexes that `firebase deploy` would publish. */
export function deployedFirestoreConfig(): Pick<FirestoreConfig, 'rules' | 'indexes'> {
  const indexesFile = packagePath('firestore.indexes.json');
  return {
    rules: readFileSync(packagePath('firestore.rules'), 'utf8'),
    indexes: existsSync(indexesFile) ? JSON.parse(readFileSync(indexesFile, 'utf8')) : undefined,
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
