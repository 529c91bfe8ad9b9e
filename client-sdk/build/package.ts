import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import manifest from '../package.json' with { type: 'json' };
import { writeDeclarations } from './declarations.ts';

const ENTRIES = ['index', 'callables', 'helpers', 'react'];

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/** Builds the package's `dist` folder, with core bundled in. */
export async function buildPackage(dist = pathOf('../dist')): Promise<void> {
  rmSync(dist, { recursive: true, force: true });
  await build({
    entryPoints: ENTRIES.map((entry) => pathOf(`../src/${entry}.ts`)),
    outdir: dist,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'neutral',
    target: 'es2020',
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    logLevel: 'warning',
  });
  await writeDeclarations(ENTRIES, join(dist, 'types'));
  copyFileSync(pathOf('../../LICENSE'), join(dist, 'LICENSE'));
}
