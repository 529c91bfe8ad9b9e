import { readFileSync, readdirSync } from 'node:fs';
import {
  DAY_MS,
  FORMAT_VERSION,
  HOUR_MS,
  ID_LENGTH,
  LIMITS,
  MASK,
  MAX_DIRECT_DAYS,
  TICKS_PER_DAY,
  TICK_MS,
} from '@slotlock/core';

/** What a topic may write as `{{NAME}}`. Rules have no constants, and a call costs expressions. */
const CONSTANTS: Record<string, string | number> = {
  ALL_TICKS: Array.from({ length: TICKS_PER_DAY }, (_, tick) => tick).join(','),
  DAY_MS,
  FORMAT_VERSION,
  ID_LENGTH,
  KEY_CHARACTERS: LIMITS.keyCharacters,
  MASK_OPEN: MASK.open,
  MASK_START: MASK.start,
  MAX_DIRECT_DAYS,
  METADATA_BYTES: LIMITS.metadataBytes,
  TICKS_PER_DAY,
  TICKS_PER_HOUR: HOUR_MS / TICK_MS,
  TICKS_PER_HOUR_LESS_ONE: HOUR_MS / TICK_MS - 1,
  TICK_MS,
  TITLE_CHARACTERS: LIMITS.titleCharacters,
};

function readTopic(folder: URL, file: string): string {
  const source = readFileSync(new URL(file, folder), 'utf8').replaceAll('\r\n', '\n');
  const filled = source.replace(/\{\{(\w+)\}\}/g, (_, name: string) => {
    if (!Object.hasOwn(CONSTANTS, name))
      throw new Error(`${file} uses {{${name}}}, which is unknown.`);
    return String(CONSTANTS[name]);
  });
  return `// --- ${file} ---\n\n${filled.trim()}`.replace(/^(?=.)/gm, '    ');
}

/** The text of `firestore.rules`: every `.rules` file of the folder, in order of name. */
export function assembleRules(folder: URL = new URL('./', import.meta.url)): string {
  const files = readdirSync(folder).filter((file) => file.endsWith('.rules'));
  return `rules_version = '2';

service cloud.firestore {
  // slotlock:begin (generated; keep your own rules outside this block)
  match /databases/{database}/documents {
${files
  .sort()
  .map((file) => readTopic(folder, file))
  .join('\n\n')}
  }
  // slotlock:end
}
`;
}
