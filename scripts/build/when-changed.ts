import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '@slotlock/cli/paths';

const NOT_INPUT = /^(node_modules|dist|dist-local)$|\.spec\.tsx?$/;

function* filesUnder(path: string): Generator<string> {
  for (const entry of readdirSync(path, { withFileTypes: true })) {
    if (NOT_INPUT.test(entry.name)) continue;
    if (entry.isDirectory()) yield* filesUnder(join(path, entry.name));
    else yield join(path, entry.name);
  }
}

function fingerprintOf(inputs: string[]): string {
  const hash = createHash('sha256');
  const files = inputs.flatMap((input) =>
    input.endsWith('/') ? [...filesUnder(packagePath(input))].sort() : [packagePath(input)],
  );
  for (const file of files) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

export interface Target {
  name: string;
  /** Files, and folders ending in `/`, relative to the checkout. Dependencies and these scripts always count. */
  inputs: string[];
  /** Files whose absence means that it must be built again. */
  outputs: string[];
  build(): Promise<unknown>;
}

/** Builds the target, unless it was last built from the very same inputs. */
export async function buildWhenChanged({ name, inputs, outputs, build }: Target): Promise<void> {
  const stamp = packagePath('dist/.built', name.replaceAll(' ', '-'));
  const fingerprint = fingerprintOf([...inputs, 'scripts/build/', 'package-lock.json']);
  const isBuilt = [stamp, ...outputs.map((output) => packagePath(output))].every(existsSync);
  if (isBuilt && readFileSync(stamp, 'utf8') === fingerprint) return;

  // Standard output belongs to the caller, such as `npm pack --json`.
  console.error(`Building the ${name}`);
  rmSync(stamp, { force: true });
  await build();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, fingerprint);
}
