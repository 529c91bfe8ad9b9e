import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Chevrotain from 'chevrotain';

const require = createRequire(import.meta.url);

// The package's entry point loads all of lodash-es, file by file, which takes over a second in
// every process. The same code ships as one file, which `exports` does not list.
const bundlePath = join(require.resolve('chevrotain'), '../../chevrotain.mjs');

export const { createToken, EmbeddedActionsParser, EOF, Lexer, tokenLabel } = require(
  bundlePath,
) as typeof Chevrotain;
