import { applyEdits, modify, parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { UsageError } from './errors.ts';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Parses one of Firebase's configuration files, which may hold comments. */
export function parseJsonFile<T extends object>(name: string, text: string): T {
  const errors: ParseError[] = [];
  const value: unknown = parse(text.replace(/^\uFEFF/, ' '), errors);
  if (errors[0]) {
    const line = text.slice(0, errors[0].offset).split('\n').length;
    const problem = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
    throw new UsageError(`${name}:${line} is not valid JSON: ${problem.toLowerCase()}.`);
  }
  if (!isObject(value)) throw new UsageError(`${name} must hold a JSON object.`);
  return value as T;
}

/** Sets one value and keeps the rest of the text, comments included. Index -1 appends to a list. */
export function setInJson(text: string, path: (string | number)[], value: unknown): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const insertSpaces = indent[0] === ' ';
  const formattingOptions = { insertSpaces, tabSize: insertSpaces ? indent.length : 4 };
  const bare = text.replace(/^\uFEFF/, '');
  return applyEdits(bare, modify(bare, path, value, { formattingOptions }));
}
