import {
  parseRules,
  positionAt,
  RulesCompileError,
  type RulesFile,
} from '@slotlock/emulator/rules/index';
import { UsageError } from '../errors.ts';
import { findOpenings } from './rule-openings.ts';

const OUR_BLOCK = /^[ \t]*\/\/ slotlock:begin\b[^]*?\/\/ slotlock:end\b.*/m;
const MARKER = /\/\/ slotlock:(begin|end)\b/;

function parse(name: string, source: string): RulesFile {
  try {
    return parseRules(source);
  } catch (error) {
    if (!(error instanceof RulesCompileError)) throw error;
    throw new UsageError(`${name}:${error.line}:${error.column} cannot be read: ${error.reason}`);
  }
}

function withBlock(name: string, source: string, block: string): string {
  const file = parse(name, source);
  if (file.version !== '2') {
    throw new UsageError(
      `${name} must start with "rules_version = '2';". That changes what {name=**} matches, so check your rules and add it yourself.`,
    );
  }
  if (MARKER.test(source.replace(OUR_BLOCK, ''))) {
    throw new UsageError(
      `${name} must have one slotlock:begin and one slotlock:end comment, or neither. Delete Slotlock's old rules from it.`,
    );
  }
  if (OUR_BLOCK.test(source)) return source.replace(OUR_BLOCK, () => block);

  const service = file.body.find(
    (statement) => statement.kind === 'service' && statement.name === 'cloud.firestore',
  );
  if (!service) throw new UsageError(`${name} has no "service cloud.firestore" block.`);
  const closingBrace = service.end - 1;
  return `${source.slice(0, closingBrace).trimEnd()}\n\n${block}\n${source.slice(closingBrace)}`;
}

/** Puts Slotlock's block into a project's rules, and names each other rule that reaches its data. */
export function mergeRules(name: string, source: string, ours: string) {
  const block = OUR_BLOCK.exec(ours)?.[0] ?? '';
  const merged = withBlock(name, source.replace(/^\uFEFF/, ''), block);
  const text = source.includes('\r\n') ? merged.replace(/\r?\n/g, '\r\n') : merged;

  const { index: start = 0, 0: placed = '' } = OUR_BLOCK.exec(text) ?? {};
  const warnings = findOpenings(parse(name, text), { start, end: start + placed.length }).map(
    ({ allow, collections }) =>
      `${name}:${positionAt(text, allow.start).line} "allow ${allow.methods.join(', ')}" would open Slotlock's ${collections.join(', ')}. ` +
      'Firestore grants whatever any one rule grants, so narrow its path before you deploy.',
  );
  return { text, warnings };
}
