// Builds firestore.indexes.json from the topic files here. With --check it fails if that is stale.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import type { Indexes } from './define.ts';

const target = fileURLToPath(new URL('../firestore.indexes.json', import.meta.url));
const topics = readdirSync(new URL('.', import.meta.url))
  .filter((file) => /^(?!build|define)[\w-]+\.ts$/.test(file))
  .sort();

const entries = new Map<string, Indexes[number]>();
for (const topic of topics) {
  const { default: listed } = (await import(`./${topic}`)) as { default: Indexes };
  for (const entry of listed) {
    const text = JSON.stringify(entry);
    const name = 'fields' in entry ? text : `${entry.collectionGroup}.${entry.fieldPath}`;
    if (JSON.stringify(entries.get(name) ?? entry) !== text) {
      throw new Error(`indexes/${topic} overrides ${name} differently from another topic.`);
    }
    entries.set(name, entry);
  }
}

const all = [...entries.values()];
const json = JSON.stringify({
  indexes: all.filter((entry) => 'fields' in entry),
  fieldOverrides: all.filter((entry) => 'fieldPath' in entry),
});
const built = await format(json, { ...(await resolveConfig(target)), filepath: target });

if (!process.argv.includes('--check')) {
  writeFileSync(target, built);
} else if (readFileSync(target, 'utf8') !== built) {
  console.error('firestore.indexes.json is stale. Run `npm run build:indexes`.');
  process.exitCode = 1;
}
