import { Checker, checkSourceSize, METHODS_BY_NAME } from './check.ts';
import { Interpreter, type Tally } from './interpreter.ts';
import { commitOperations, getOperations, listOperations, type Operation } from './operations.ts';
import { LimitExceeded, RequestState } from './request-state.ts';
import { matchPattern, resolveScopes, type ScopedAllow } from './scopes.ts';
import { positionAt, type Expression, type Span } from './syntax/ast.ts';
import { withinStack } from './syntax/compile-error.ts';
import { listConditions } from './syntax/conditions.ts';
import { parseRules } from './syntax/parser.ts';
import type { CommitRequest, CompileOptions, ConditionCoverage, Denial } from './types.ts';
import type { GetRequest, ListRequest, Ruleset, Verdict } from './types.ts';
import { Failure } from './values.ts';

const MAX_QUOTE_LENGTH = 160;

interface Refusal {
  reason: string;
  at?: Span;
}

class CompiledRules implements Ruleset {
  private readonly allows: ScopedAllow[];
  private readonly tallies = new Map<Expression, Tally>();
  /** `{name=**}` needs a segment in version 1, and may be empty in version 2. */
  private readonly shortestRecursive: number;

  constructor(
    readonly source: string,
    private readonly options: CompileOptions,
  ) {
    checkSourceSize(source);
    const file = parseRules(source);
    const program = resolveScopes(file.body);
    new Checker(source, file).check(program);
    this.allows = program.allows;
    this.shortestRecursive = file.version === '1' ? 1 : 0;
    for (const { expression } of listConditions(file)) {
      this.tallies.set(expression, { trueCount: 0, falseCount: 0, errorCount: 0 });
    }
  }

  judgeGet(request: GetRequest): Verdict {
    const state = new RequestState(request, this.options);
    return this.judge(state, getOperations(state, request.paths));
  }

  judgeList(request: ListRequest): Verdict {
    const state = new RequestState(request, this.options);
    return this.judge(state, listOperations(state, request));
  }

  judgeCommit(request: CommitRequest): Verdict {
    const state = new RequestState(request, this.options);
    return this.judge(state, commitOperations(state, request));
  }

  coverage(): ConditionCoverage[] {
    return [...this.tallies].map(([{ start, end }, tally]) => ({
      start,
      end,
      ...positionAt(this.source, start),
      text: this.source.slice(start, end),
      ...tally,
    }));
  }

  private judge(state: RequestState, operations: Operation[]): Verdict {
    const usage = () => ({ expressions: state.expressions, lookups: state.lookups.size });
    for (const operation of operations) {
      let refusal: Refusal | undefined;
      try {
        refusal = this.refusalOf(state, operation);
      } catch (error) {
        if (!(error instanceof LimitExceeded)) throw error;
        refusal = { reason: error.message, at: error.at };
      }
      if (refusal) return { allowed: false, denial: this.denial(operation, refusal), ...usage() };
    }
    return { allowed: true, ...usage() };
  }

  /** Of several statements that refuse, the one that got furthest is likeliest the one meant. */
  private refusalOf(state: RequestState, operation: Operation): Refusal | undefined {
    const { method, target, request, resource } = operation;
    let refusal: Refusal = { reason: 'no allow statement covers it' };
    let furthest = 0;
    state.startOperation(operation.lookupLimit);
    for (const { allow, scope } of this.allows) {
      if (!allow.methods.some((name) => METHODS_BY_NAME.get(name)?.includes(method))) continue;
      const captures = matchPattern(scope.pattern, target, this.shortestRecursive);
      if (!captures) continue;
      if (!allow.condition) return undefined;

      const spentBefore = state.expressions;
      const { tallies } = this;
      const interpreter = new Interpreter({ state, request, resource, captures, tallies });
      const outcome = interpreter.test(allow.condition, scope);
      if (outcome === true) return undefined;
      if (state.expressions - spentBefore <= furthest) continue;
      furthest = state.expressions - spentBefore;
      const at = (outcome instanceof Failure ? outcome.at : interpreter.culprit) ?? allow.condition;
      const verdict = outcome instanceof Failure ? `failed: ${outcome.reason}` : 'is false';
      refusal = { reason: `${this.quote(at)} ${verdict}`, at };
    }
    return refusal;
  }

  private quote({ start, end }: Span): string {
    const text = this.source.slice(start, end).replace(/\s+/g, ' ');
    return `\`${text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH)}…` : text}\``;
  }

  private denial({ method, path }: Operation, { reason, at }: Refusal): Denial {
    if (!at) return { method, path, reason, message: `${method} ${path} denied: ${reason}` };
    const { line } = positionAt(this.source, at.start);
    const message = `${method} ${path} denied at line ${line}: ${reason}`;
    return { method, path, line, reason, message };
  }
}

/** Compiles a rules file, or throws a `RulesCompileError` with the position of the fault. */
export const compileRules = (source: string, options: CompileOptions = {}): Ruleset =>
  withinStack(source, () => new CompiledRules(source, options));
