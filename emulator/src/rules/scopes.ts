import type { Allow, FunctionDeclaration, PatternSegment, Statement } from './syntax/ast.ts';
import { Unknown, type Operand } from './unknown.ts';
import { Path } from './values.ts';

/** What the statements of one block can see, with everything inherited from the blocks around. */
export interface Scope {
  /** The patterns of every enclosing `match`, joined. */
  pattern: PatternSegment[];
  /** The position in `pattern` of each wildcard. */
  wildcards: Map<string, number>;
  functions: Map<string, ScopedFunction>;
}

export interface ScopedFunction {
  declaration: FunctionDeclaration;
  scope: Scope;
}

export interface ScopedAllow {
  allow: Allow;
  scope: Scope;
}

export interface Program {
  /** In source order, which is the order that they are tried in. */
  allows: ScopedAllow[];
  functions: ScopedFunction[];
}

export function resolveScopes(body: Statement[]): Program {
  const program: Program = { allows: [], functions: [] };
  const visit = (statements: Statement[], pattern: PatternSegment[], outer?: Scope): void => {
    const scope: Scope = { pattern, wildcards: new Map(), functions: new Map(outer?.functions) };
    pattern.forEach(({ kind, name }, i) => kind !== 'literal' && scope.wildcards.set(name, i));
    for (const declaration of statements) {
      if (declaration.kind !== 'function') continue;
      const scoped = { declaration, scope };
      scope.functions.set(declaration.name, scoped);
      program.functions.push(scoped);
    }
    for (const statement of statements) {
      if (statement.kind === 'allow') program.allows.push({ allow: statement, scope });
      if (statement.kind === 'service') visit(statement.body, pattern, scope);
      if (statement.kind === 'match') {
        visit(statement.body, [...pattern, ...statement.pattern], scope);
      }
    }
  };
  visit(body, []);
  return program;
}

/** Stands for the id of whichever document a query returns. Only a wildcard matches it. */
export const ANY_ID = Symbol('any id');
/** Stands for a collection group's ancestors, however many. Only `{name=**}` matches it. */
export const ANY_ANCESTORS = Symbol('any ancestors');

export type TargetSegment = string | typeof ANY_ID | typeof ANY_ANCESTORS;

/** The value that each segment of the pattern takes, or undefined when it does not match. */
export function matchPattern(
  pattern: readonly PatternSegment[],
  target: readonly TargetSegment[],
  shortestRecursive: number,
): Operand[] | undefined {
  const captures: Operand[] = [];
  const matchFrom = (i: number, at: number): boolean => {
    const segment = pattern[i];
    if (!segment) return at === target.length;
    if (segment.kind !== 'recursive') {
      const actual = target[at];
      if (actual === undefined || actual === ANY_ANCESTORS) return false;
      if (segment.kind === 'literal' && actual !== segment.name) return false;
      captures[i] = actual === ANY_ID ? new Unknown(segment.name, 'string') : actual;
      return matchFrom(i + 1, at + 1);
    }
    for (let end = target.length; end >= at + shortestRecursive; end--) {
      if (!matchFrom(i + 1, end)) continue;
      const taken = target.slice(at, end);
      const isKnown = taken.every((part) => typeof part === 'string');
      captures[i] = isKnown ? new Path(taken) : new Unknown(segment.name, 'path');
      return true;
    }
    return false;
  };
  return matchFrom(0, 0) ? captures : undefined;
}
