import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** True under tsx. Otherwise this code sits in a bundle, directly inside `dist/`. */
export const runsFromSource = import.meta.url.endsWith('.ts');

const root = fileURLToPath(new URL(runsFromSource ? '../..' : '..', import.meta.url));

/** A path inside the checkout or the installed package. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

interface Manifest {
  version: string;
  dependencies: Record<string, string>;
}

/** The package.json of the package, or of a folder inside it. */
export function readManifest(folder = '.'): Manifest {
  return JSON.parse(readFileSync(packagePath(folder, 'package.json'), 'utf8')) as Manifest;
}
