import { callFunction, callMethod, NAMESPACES } from './library/index.ts';
import { hasType } from './library/signature.ts';
import { applyBinary, applyUnary, readField, readIndex, readSlice } from './operators.ts';
import type { RequestState } from './request-state.ts';
import type { Scope } from './scopes.ts';
import type { Expression, ExpressionOf } from './syntax/ast.ts';
import type { ConditionCoverage } from './types.ts';
import { Unknown, type Operand, type Outcome } from './unknown.ts';
import { Failure, Path, typeOf, type RuleMap, type RuleValue, type TypeName } from './values.ts';

export type Tally = Pick<ConditionCoverage, 'trueCount' | 'falseCount' | 'errorCount'>;

/** What one `allow` statement is evaluated against. */
export interface Environment {
  state: RequestState;
  request: Operand;
  resource: Operand;
  /** The value of each segment of the statement's pattern. */
  captures: readonly Operand[];
  tallies: ReadonlyMap<Expression, Tally>;
}

interface Frame {
  scope: Scope;
  locals?: ReadonlyMap<string, Outcome>;
}

/** Applies `use` when every operand is a plain value, and otherwise passes on the first fault. */
function withValues(operands: Outcome[], use: (values: RuleValue[]) => Outcome): Outcome {
  for (const operand of operands) {
    if (operand instanceof Failure) return operand;
    if (operand instanceof Unknown) return operand.unproved();
  }
  return use(operands as RuleValue[]);
}

function asBoolean(outcome: Outcome, at: Expression): boolean | Failure {
  if (typeof outcome === 'boolean' || outcome instanceof Failure) return outcome;
  const failure =
    outcome instanceof Unknown
      ? outcome.unproved()
      : new Failure(`expected a bool, not ${typeOf(outcome)}`);
  failure.at = at;
  return failure;
}

function fieldOf(target: Outcome, name: string): Outcome {
  if (target instanceof Failure) return target;
  return target instanceof Unknown ? target.field(name) : readField(target, name);
}

function mapOf(keysAndValues: RuleValue[]): RuleMap | Failure {
  const map: RuleMap = new Map();
  for (let i = 0; i < keysAndValues.length; i += 2) {
    const [key = null, value = null] = keysAndValues.slice(i, i + 2);
    if (typeof key !== 'string') return new Failure(`${typeOf(key)} cannot be a map key`);
    if (map.has(key)) return new Failure(`the key '${key}' is repeated`);
    map.set(key, value);
  }
  return map;
}

function pathOf(parts: RuleValue[]): Path | Failure {
  const segments: string[] = [];
  for (const part of parts) {
    if (part instanceof Path) segments.push(...part.segments);
    else if (typeof part === 'string' || typeof part === 'bigint') segments.push(String(part));
    else return new Failure(`${typeOf(part)} cannot be a path segment`);
  }
  return new Path(segments);
}

/**
 * Evaluates one `allow` condition, charging the request as production does: 1 for each node but
 * parentheses, and the extras noted where they arise. An operand that fails does not spare the
 * others from being evaluated and counted.
 */
export class Interpreter {
  /** The innermost condition that accounts for a false result. */
  culprit?: Expression;

  constructor(private readonly environment: Environment) {}

  test(condition: Expression, scope: Scope): boolean | Failure {
    return asBoolean(this.evaluate(condition, { scope }), condition);
  }

  private evaluate(node: Expression, frame: Frame): Outcome {
    if (node.kind === 'group') return this.evaluate(node.inner, frame);
    this.environment.state.charge(1, node);
    const earlierCulprit = this.culprit;
    const outcome = this.compute(node, frame);
    if (outcome instanceof Failure) outcome.at ??= node;
    const tally = this.environment.tallies.get(node);
    if (!tally) return outcome;
    if (outcome === false) {
      tally.falseCount++;
      if (node.kind !== 'call' || this.culprit === earlierCulprit) this.culprit = node;
    } else {
      tally[outcome === true ? 'trueCount' : 'errorCount']++;
      this.culprit = earlierCulprit;
    }
    return outcome;
  }

  private evaluateAll(nodes: readonly Expression[], frame: Frame): Outcome[] {
    return nodes.map((node) => this.evaluate(node, frame));
  }

  private compute(node: Exclude<Expression, { kind: 'group' }>, frame: Frame): Outcome {
    switch (node.kind) {
      case 'literal':
        return node.value;
      case 'name': {
        const value = this.variable(node.name, frame);
        return value === undefined ? new Failure(`unknown variable ${node.name}`) : value;
      }
      case 'member':
        return fieldOf(this.evaluate(node.target, frame), node.name);
      case 'list':
        return withValues(this.evaluateAll(node.items, frame), (items) => items);
      case 'map':
        return withValues(this.evaluateAll(node.entries.flat(), frame), mapOf);
      case 'path':
        return this.path(node, frame);
      case 'index':
        return this.index(node, frame);
      case 'slice': {
        const parts = [node.target, node.from, node.to].map(
          (part) => part && this.evaluate(part, frame),
        );
        return withValues(parts as Outcome[], ([target = null, from, to]) =>
          readSlice(target, from, to),
        );
      }
      case 'call':
        return this.call(node, frame);
      case 'method':
        return this.method(node, frame);
      case 'unary':
        return withValues([this.evaluate(node.operand, frame)], ([operand = null]) =>
          applyUnary(node.operator, operand),
        );
      case 'binary':
        return this.binary(node, frame);
      case 'logical':
        return this.logical(node, frame);
      case 'is':
        return this.typeTest(node, frame);
      case 'ternary': {
        const test = asBoolean(this.evaluate(node.test, frame), node.test);
        this.environment.state.charge(test === false ? 3 : 1, node);
        if (test instanceof Failure) return test;
        return this.evaluate(test ? node.whenTrue : node.whenFalse, frame);
      }
    }
  }

  private variable(name: string, { locals, scope }: Frame): Outcome | undefined {
    if (locals?.has(name)) return locals.get(name);
    const position = scope.wildcards.get(name);
    if (position !== undefined) return this.environment.captures[position];
    return name === 'request' || name === 'resource' ? this.environment[name] : undefined;
  }

  private path(node: ExpressionOf<'path'>, frame: Frame): Outcome {
    this.environment.state.charge(node.segments.length, node);
    const parts = node.segments.map((segment) =>
      typeof segment === 'string' ? segment : this.evaluate(segment, frame),
    );
    return withValues(parts, pathOf);
  }

  private index(node: ExpressionOf<'index'>, frame: Frame): Outcome {
    const target = this.evaluate(node.target, frame);
    const index = this.evaluate(node.index, frame);
    if (typeof index === 'string') return fieldOf(target, index);
    return withValues([target, index], ([items = null, at = null]) => readIndex(items, at));
  }

  private call(node: ExpressionOf<'call'>, frame: Frame): Outcome {
    const { state } = this.environment;
    const args = this.evaluateAll(node.args, frame);
    const callee = frame.scope.functions.get(node.name);
    if (!callee) return withValues(args, (values) => state.callGlobal(node.name, values, node));
    const { parameters, bindings, result } = callee.declaration;
    if (args.length !== parameters.length) {
      return new Failure(`${node.name}() takes ${parameters.length} arguments, not ${args.length}`);
    }
    const locals = new Map(parameters.map((name, i) => [name, args[i] as Outcome]));
    const inner = { scope: callee.scope, locals };
    for (const binding of bindings) {
      state.charge(1, binding);
      locals.set(binding.name, this.evaluate(binding.value, inner));
    }
    return this.evaluate(result, inner);
  }

  private method(node: ExpressionOf<'method'>, frame: Frame): Outcome {
    const { target, name } = node;
    const isNamespace =
      target.kind === 'name' &&
      NAMESPACES.has(target.name) &&
      this.variable(target.name, frame) === undefined;
    if (isNamespace) {
      this.environment.state.charge(1, target);
      const args = this.evaluateAll(node.args, frame);
      return withValues(args, (values) => callFunction(`${target.name}.${name}`, values));
    }
    if (name === 'bind' && target.kind === 'group' && target.inner.kind === 'path') {
      return this.bindLiteral(target, node.args, frame);
    }
    const receiver = this.evaluate(target, frame);
    const args = this.evaluateAll(node.args, frame);
    if (receiver instanceof Unknown) return withValues(args, (rest) => receiver.call(name, rest));
    const [list] = args;
    if (name === 'hasAny' && Array.isArray(receiver) && list instanceof Unknown) {
      if (args.length === 1) return list.call(name, [receiver]);
    }
    return withValues([receiver, ...args], (operands) => callMethod(name, operands));
  }

  /** In `(/users/$(id)).bind({'id': 'ada'})` the map supplies the path's variables. */
  private bindLiteral(path: Expression, args: Expression[], frame: Frame): Outcome {
    return withValues(this.evaluateAll(args, frame), ([values, ...extra]) => {
      if (!(values instanceof Map) || extra.length > 0) return new Failure('bind takes one map');
      const locals = new Map([...(frame.locals ?? []), ...values]);
      return this.evaluate(path, { scope: frame.scope, locals });
    });
  }

  private binary(node: ExpressionOf<'binary'>, frame: Frame): Outcome {
    const { operator } = node;
    const left = this.evaluate(node.left, frame);
    const right = this.evaluate(node.right, frame);
    if (left instanceof Failure) return left;
    if (right instanceof Failure) return right;
    if (left instanceof Unknown) {
      return right instanceof Unknown ? left.unproved() : left.compare(operator, right, false);
    }
    if (right instanceof Unknown) return right.compare(operator, left, true);
    return applyBinary(operator, left, right);
  }

  /** The deciding value wins from either side, even over a failure on the other. */
  private logical(node: ExpressionOf<'logical'>, frame: Frame): Outcome {
    const deciding = node.operator === '||';
    const left = asBoolean(this.evaluate(node.left, frame), node.left);
    if (left === deciding) return left;
    this.environment.state.charge(1, node);
    const right = asBoolean(this.evaluate(node.right, frame), node.right);
    return right !== deciding && left instanceof Failure ? left : right;
  }

  private typeTest(node: ExpressionOf<'is'>, frame: Frame): Outcome {
    const operand = this.evaluate(node.operand, frame);
    this.environment.state.charge(1, node);
    if (operand instanceof Failure) return operand;
    const type = node.type as TypeName | 'number';
    if (operand instanceof Unknown) return operand.isOfType(type);
    // `is set` compiles, but on Google's emulator it is false even for a set.
    return type !== 'set' && hasType(operand, type);
  }
}
