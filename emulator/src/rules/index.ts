export { MAX_EXPRESSIONS, MAX_LOOKUPS_PER_REQUEST } from './request-state.ts';
export { compileRules } from './ruleset.ts';
export * from './syntax/ast.ts';
export { RulesCompileError } from './syntax/compile-error.ts';
export { listConditions, type RuleCondition } from './syntax/conditions.ts';
export { parseRules } from './syntax/parser.ts';
export type * from './types.ts';
