#!/usr/bin/env node
import { existsSync } from 'node:fs';

// A checkout sets itself up. The package comes built, and holds no scripts.
const setUpScript = new URL('../../scripts/set-up.js', import.meta.url);
if (existsSync(setUpScript)) {
  const { setUp } = await import(setUpScript.href);
  const targetsOf = { dev: ['local'], init: ['cli', 'deploy'] };
  await setUp(targetsOf[process.argv[2]] ?? ['cli']);
}

await import('../../dist/cli.js');
