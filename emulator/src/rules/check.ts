import { withPattern } from './library/text.ts';
import type { Program, ScopedFunction } from './scopes.ts';
import { childrenOf } from './syntax/ast.ts';
import type { Expression, FunctionDeclaration, Match, RulesFile } from './syntax/ast.ts';
import type { Span, Statement } from './syntax/ast.ts';
import { RulesCompileError } from './syntax/compile-error.ts';
import type { Method } from './types.ts';
import { Failure, MAX_INT } from './values.ts';

const MAX_SOURCE_BYTES = 256 * 1024;
const MAX_PARAMETERS = 7;
const MAX_MATCH_DEPTH = 10;
const MAX_PATTERN_SEGMENTS = 100;
const MAX_WILDCARDS = 20;
const MAX_NESTED_OPERATORS = 98;
// Google documents 10 and 20, but production compiles one more of each.
const MAX_LETS = 11;
const MAX_CALL_DEPTH = 21;

export const METHODS_BY_NAME = new Map<string, Method[]>([
  ['read', ['get', 'list']],
  ['write', ['create', 'update', 'delete']],
  ...(['get', 'list', 'create', 'update', 'delete'] as const).map((method): [string, Method[]] => [
    method,
    [method],
  ]),
]);

const TESTABLE_TYPES = new Set(
  'bool bytes duration float int latlng list map number path set string timestamp'.split(' '),
);
const PATTERN_METHODS = new Set(['matches', 'split', 'replace']);
const FREE_OF_NESTING = new Set(['literal', 'name', 'member', 'call', 'method']);

export function checkSourceSize(source: string): void {
  if (Buffer.byteLength(source) >= MAX_SOURCE_BYTES) {
    throw new RulesCompileError('The rules must be smaller than 256 KB', source, 0);
  }
}

const repeated = (names: string[]): number => names.findIndex((name, i) => names.indexOf(name) < i);

/** Refuses what parses but would not deploy. Unknown names deploy, and fail when evaluated. */
export class Checker {
  private readonly calls = new Map<FunctionDeclaration, Set<string>>();
  private readonly callDepths = new Map<ScopedFunction, number>();

  constructor(
    private readonly source: string,
    private readonly file: RulesFile,
  ) {}

  check(program: Program): void {
    const { version, body } = this.file;
    if (version !== '1' && version !== '2') this.refuse(`Unknown rules_version '${version}'`);
    const [service, second] = body.filter((statement) => statement.kind === 'service');
    if (service?.name !== 'cloud.firestore' || second) {
      this.refuse('The rules need exactly one service, cloud.firestore', second ?? service);
    }
    this.checkBlock(body, []);
    for (const scoped of program.functions) this.callDepthOf(scoped, []);
  }

  private refuse(reason: string, at?: Span): never {
    throw new RulesCompileError(reason, this.source, at?.start ?? 0);
  }

  private limit(count: number, most: number, what: string, at: Span): void {
    if (count > most) this.refuse(`At most ${most} ${what} are allowed`, at);
  }

  private checkBlock(body: Statement[], matches: Match[]): void {
    const functions = body.filter((statement) => statement.kind === 'function');
    const twin = functions[repeated(functions.map(({ name }) => name))];
    if (twin) this.refuse(`The function ${twin.name} is already defined`, twin);
    for (const statement of body) {
      if (statement.kind === 'service') this.checkBlock(statement.body, matches);
      if (statement.kind === 'match') this.checkMatch(statement, [...matches, statement]);
      if (statement.kind === 'function') this.checkFunction(statement);
      if (statement.kind !== 'allow') continue;
      if (matches.length === 0) this.refuse('An allow must be inside a match', statement);
      const unknown = statement.methods.find((method) => !METHODS_BY_NAME.has(method));
      if (unknown) this.refuse(`Unknown method '${unknown}'`, statement);
      if (statement.condition) this.checkExpression(statement.condition, new Set());
    }
  }

  private checkMatch(match: Match, matches: Match[]): void {
    const segments = matches.flatMap(({ pattern }) => pattern);
    const wildcards = segments.filter(({ kind }) => kind !== 'literal');
    this.limit(matches.length, MAX_MATCH_DEPTH, 'nested matches', match);
    this.limit(segments.length, MAX_PATTERN_SEGMENTS, 'path segments', match);
    this.limit(wildcards.length, MAX_WILDCARDS, 'wildcards', match);
    if (match.pattern.filter(({ kind }) => kind === 'recursive').length > 1) {
      this.refuse('A match may have only one recursive wildcard', match);
    }
    if (this.file.version === '1' && segments.slice(0, -1).some((s) => s.kind === 'recursive')) {
      this.refuse("A recursive wildcard must come last, unless rules_version = '2'", match);
    }
    this.checkBlock(match.body, matches);
  }

  private checkFunction(declaration: FunctionDeclaration): void {
    const { parameters, bindings, result } = declaration;
    this.limit(parameters.length, MAX_PARAMETERS, 'parameters', declaration);
    this.limit(bindings.length, MAX_LETS, 'let bindings', declaration);
    const names = [...parameters, ...bindings.map(({ name }) => name)];
    const twin = names[repeated(names)];
    if (twin) this.refuse(`The variable ${twin} is already defined`, declaration);
    const calls = new Set<string>();
    for (const { value } of bindings) this.checkExpression(value, calls);
    this.checkExpression(result, calls);
    this.calls.set(declaration, calls);
  }

  /** Also collects the names of the functions called. A loop, as a chain can be any length. */
  private checkExpression(root: Expression, calls: Set<string>): void {
    const pending = [{ node: root, depth: 0, isNegated: false }];
    for (const { node, depth: outerDepth, isNegated } of pending) {
      const depth = outerDepth + (FREE_OF_NESTING.has(node.kind) ? 0 : 1);
      this.limit(depth, MAX_NESTED_OPERATORS, 'nested or chained operators', root);
      if (node.kind === 'call') calls.add(node.name);
      if (node.kind === 'is' && !TESTABLE_TYPES.has(node.type)) {
        this.refuse(`Unknown type '${node.type}'`, node);
      }
      if (node.kind === 'literal' && typeof node.value === 'bigint') {
        if (node.value > MAX_INT + BigInt(isNegated)) this.refuse('The int is too large', node);
      }
      if (node.kind === 'method' && PATTERN_METHODS.has(node.name)) this.checkPattern(node.args[0]);
      const negates = node.kind === 'unary' && node.operator === '-';
      for (const child of childrenOf(node))
        pending.push({ node: child, depth, isNegated: negates });
    }
  }

  private checkPattern(node: Expression | undefined): void {
    if (node?.kind !== 'literal' || typeof node.value !== 'string') return;
    const outcome = withPattern(node.value, () => true);
    if (outcome instanceof Failure) this.refuse(`Invalid RE2 pattern: ${outcome.reason}`, node);
  }

  private callDepthOf(scoped: ScopedFunction, callers: ScopedFunction[]): number {
    const { declaration, scope } = scoped;
    if (callers.includes(scoped)) {
      this.refuse(`The function ${declaration.name} is recursive`, declaration);
    }
    let depth = this.callDepths.get(scoped);
    this.limit(callers.length + (depth ?? 1), MAX_CALL_DEPTH, 'nested calls', declaration);
    if (depth !== undefined) return depth;
    depth = 1;
    for (const name of this.calls.get(declaration) ?? []) {
      const callee = scope.functions.get(name);
      if (callee) depth = Math.max(depth, 1 + this.callDepthOf(callee, [...callers, scoped]));
    }
    this.callDepths.set(scoped, depth);
    return depth;
  }
}
