import type { CompileOptions, Ruleset } from './types.ts';

export { RulesCompileError } from './compile-error.ts';
export type * from './types.ts';

/** Compiles a rules file, or throws a `RulesCompileError` with the position of the fault. */
export function compileRules(_source: string, _options: CompileOptions = {}): Ruleset {
  throw new Error('The rules evaluator is not built yet');
}
