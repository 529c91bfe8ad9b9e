// Writes firestore.rules. With --check it writes nothing, and fails if that file is out of date.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { assembleRules } from './assemble.ts';

const { values } = parseArgs({ options: { check: { type: 'boolean' } } });
const target = new URL('../firestore.rules', import.meta.url);
const rules = assembleRules();

if (!values.check) {
  writeFileSync(target, rules);
} else if (!existsSync(target) || readFileSync(target, 'utf8').replaceAll('\r\n', '\n') !== rules) {
  console.error('firestore.rules is out of date. Run `npm run build:rules` and commit it.');
  process.exitCode = 1;
}
