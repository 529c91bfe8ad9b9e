import type { TokenType } from 'chevrotain';
import { createToken, Lexer } from './chevrotain.ts';

const category = (name: string, label: string, categories: TokenType[] = []): TokenType =>
  createToken({ name, label, pattern: Lexer.NA, categories });

/** Any word, reserved or not: what may follow a dot. */
const Word = category('Word', 'a name');
/** A word that may name a variable. Statement keywords may, as in `/games/{match}`. */
const Name = category('Name', 'a name', [Word]);
const Identifier = createToken({ name: 'Identifier', pattern: /[A-Za-z_]\w*/, categories: Name });

const keyword = (word: string, categories: TokenType): TokenType =>
  createToken({
    name: word.toUpperCase(),
    label: `'${word}'`,
    pattern: word,
    longer_alt: Identifier,
    categories,
  });
const symbol = (text: string): TokenType =>
  createToken({ name: text, label: `'${text}'`, pattern: text });
const token = (name: string, label: string, pattern: RegExp): TokenType =>
  createToken({ name, label, pattern });

/** In the order that the lexer tries them. */
export const tokens = {
  Space: createToken({ name: 'Space', pattern: /\s+/, group: Lexer.SKIPPED }),
  Comment: createToken({
    name: 'Comment',
    pattern: /\/\/[^\n\r]*|\/\*[\s\S]*?\*\//,
    group: Lexer.SKIPPED,
  }),
  // As in production, a slash that touches a word starts a path, so `x/2` is not a division.
  PathText: token('PathText', 'a path', /\/(?:\(default\)|[\w\-.~%@+\u00a1-\uffff]+)/),
  PathInsert: token('PathInsert', "'/$('", /\/\$\(/),
  PathWildcard: token('PathWildcard', 'a wildcard', /\/\{ *[A-Za-z_]\w* *(?:= *\*\*? *)?\}/),
  Text: token('Text', 'a string', /b?(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")/),
  Float: token('Float', 'a number', /(?:\d+\.\d*|\.\d+)(?:[eE][+-]?\d+)?|\d+[eE][+-]?\d+/),
  Integer: token('Integer', 'a number', /\d+/),
  Version: keyword('rules_version', Name),
  Service: keyword('service', Name),
  Match: keyword('match', Name),
  Allow: keyword('allow', Name),
  Function: keyword('function', Name),
  Let: keyword('let', Name),
  Return: keyword('return', Word),
  If: keyword('if', Word),
  In: keyword('in', Word),
  Is: keyword('is', Word),
  True: keyword('true', Word),
  False: keyword('false', Word),
  Null: keyword('null', Word),
  Identifier,
  Name,
  Word,
  Or: symbol('||'),
  And: symbol('&&'),
  Equality: token('Equality', "'=='", /[=!]=/),
  Order: token('Order', "'<'", /[<>]=?/),
  Assign: symbol('='),
  Not: symbol('!'),
  Plus: symbol('+'),
  Minus: symbol('-'),
  Product: token('Product', "'*'", /[*/%]/),
  Question: symbol('?'),
  Colon: symbol(':'),
  Semicolon: symbol(';'),
  Comma: symbol(','),
  Dot: symbol('.'),
  OpenParen: symbol('('),
  CloseParen: symbol(')'),
  OpenBracket: symbol('['),
  CloseBracket: symbol(']'),
  OpenBrace: symbol('{'),
  CloseBrace: symbol('}'),
};

export const lexer = new Lexer(Object.values(tokens), { positionTracking: 'onlyOffset' });

const ESCAPE = /(\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|[0-3][0-7]{2}|.))/;
const CONTROLS: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

function escapedCode(escape: string): number | undefined {
  const body = escape.slice(1);
  if (body.length === 1) return `\\'"\`?`.includes(body) ? body.charCodeAt(0) : CONTROLS[body];
  return /^[xu]/.test(body) ? parseInt(body.slice(1), 16) : parseInt(body, 8);
}

/** The value of a string or bytes literal. `refuse` hears of an escape that the language lacks. */
export function unquote(image: string, refuse: (reason: string) => never): string | Uint8Array {
  const isBytes = image.startsWith('b');
  const parts = image
    .slice(isBytes ? 2 : 1, -1)
    .split(ESCAPE)
    .map((part, i) =>
      i % 2 === 0 ? part : (escapedCode(part) ?? refuse(`Unknown escape ${part} in a string`)),
    );
  if (isBytes) {
    return Buffer.concat(
      parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : Buffer.of(part))),
    );
  }
  return parts
    .map((part) => (typeof part === 'string' ? part : String.fromCharCode(part)))
    .join('');
}
