import { childrenOf, statementsOf, type Expression, type RulesFile } from './ast.ts';

/** A smallest piece of the rules that is true or false. */
export interface RuleCondition {
  expression: Expression;
  /** What consumes it: an operator, a ternary (`?` its test, `:` a branch) or a statement. */
  role: '&&' | '||' | '?' | ':' | 'allow' | 'return';
}

const PREDICATES = new Set(['exists', 'existsAfter', 'matches', 'hasAll', 'hasAny', 'hasOnly']);

function looksBoolean(node: Expression): boolean {
  switch (node.kind) {
    case 'group':
      return looksBoolean(node.inner);
    case 'ternary':
      return looksBoolean(node.whenTrue) || looksBoolean(node.whenFalse);
    case 'literal':
      return typeof node.value === 'boolean';
    case 'unary':
      return node.operator === '!';
    case 'binary':
      return !'+-*/%'.includes(node.operator);
    case 'call':
    case 'method':
      return PREDICATES.has(node.name);
    default:
      return node.kind === 'logical' || node.kind === 'is';
  }
}

/**
 * In source order: each operand of `&&` and `||`, test of a ternary, `allow` condition and returned
 * comparison, unless it is itself made of such parts.
 */
export function listConditions(file: RulesFile): RuleCondition[] {
  const found: RuleCondition[] = [];
  const visit = (node: Expression, role?: RuleCondition['role']): void => {
    if (node.kind === 'group') return visit(node.inner, role);
    if (node.kind === 'logical') {
      visit(node.left, node.operator);
      visit(node.right, node.operator);
    } else if (node.kind === 'ternary') {
      visit(node.test, '?');
      visit(node.whenTrue, role && ':');
      visit(node.whenFalse, role && ':');
    } else {
      if (role) found.push({ expression: node, role });
      for (const child of childrenOf(node)) visit(child);
    }
  };
  for (const statement of statementsOf(file)) {
    if (statement.kind === 'allow' && statement.condition) visit(statement.condition, 'allow');
    if (statement.kind !== 'function') continue;
    for (const { value } of statement.bindings) visit(value);
    visit(statement.result, looksBoolean(statement.result) ? 'return' : undefined);
  }
  return found;
}
