// Runs the code examples of the manual, so that a page cannot drift from the product.
import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';

export interface Example {
  heading: string;
  code: string;
}

/** The `ts` blocks of a page, given by its path from the project's root. */
export function examplesOf(page: string): Example[] {
  const text = readFileSync(new URL(`../../${page}`, import.meta.url), 'utf8');
  const examples: Example[] = [];
  let heading = '';
  for (const [, title, code] of text.matchAll(/^#+ ([^\n]+)$|^```ts\n(.*?)^```$/gms)) {
    if (title) heading = title;
    if (code) examples.push({ heading, code });
  }
  return examples;
}

const CLAIM = /^( *)(\S.*); \/\/ => (.+)$/gm;
const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

/**
 * Runs an example with the names of `scope` defined, and gives the number of claims it checked.
 * A claim is a line of the form `expression; // => value`.
 */
export async function runExample(code: string, scope: Record<string, unknown>): Promise<number> {
  let claims = 0;
  const checkClaim = (actual: unknown, expected: unknown): void => {
    deepStrictEqual(actual, expected);
    claims++;
  };
  const body = code.replace(CLAIM, '$1checkClaim($2, $3);');
  await new AsyncFunction('checkClaim', ...Object.keys(scope), body)(
    checkClaim,
    ...Object.values(scope),
  );
  return claims;
}
