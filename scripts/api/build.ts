// Builds the OpenAPI file and the API reference. With --check it fails if either is stale.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { OPENAPI } from './openapi.ts';
import { REFERENCE } from './reference.ts';

const FILES = { 'docs/openapi.json': JSON.stringify(OPENAPI), 'docs/api.md': REFERENCE };

for (const [name, text] of Object.entries(FILES)) {
  const target = fileURLToPath(new URL(`../../${name}`, import.meta.url));
  const built = await format(text, { ...(await resolveConfig(target)), filepath: target });
  if (!process.argv.includes('--check')) {
    writeFileSync(target, built);
  } else if (!existsSync(target) || readFileSync(target, 'utf8') !== built) {
    console.error(`${name} is stale. Run \`npm run build:api\`.`);
    process.exitCode = 1;
  }
}
