// `npm test [-- FILE… MOCHA-OPTION…]`: sets the checkout up, then runs the given specs, or all.
import { existsSync } from 'node:fs';
import { setUp } from './set-up.js';

await setUp(['local']);

if (!process.argv.slice(2).some(existsSync)) process.argv.push('**/*.spec.{ts,tsx}');
await import('mocha/bin/mocha.js');
