import type { Condition, Operator } from '../values.ts';
import { hasType } from './library/signature.ts';
import { applyBinary, isOrderOperator, readField } from './operators.ts';
import type { BinaryOperator, OrderOperator } from './syntax/ast.ts';
import { equal, Failure, fromStored, identical, isNumber, typeOf, ValueSet } from './values.ts';
import type { RuleValue, TypeName } from './values.ts';

export type Operand = RuleValue | Unknown;
export type Outcome = Operand | Failure;

const BOUNDS: Partial<Record<Operator, OrderOperator>> = {
  LESS_THAN: '<',
  LESS_THAN_OR_EQUAL: '<=',
  GREATER_THAN: '>',
  GREATER_THAN_OR_EQUAL: '>=',
};
const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;
const NEGATED = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

/**
 * Part of a document that a query might return, known only through the query's filters. A question
 * gets an answer when that answer holds for every such document, and a failure otherwise. Failures
 * combine as "maybe" does in three-valued logic, so a rule that comes out true is proved.
 */
export class Unknown {
  readonly fields = new Map<string, Operand>();
  private readonly members: RuleValue[] = [];
  private readonly excluded: RuleValue[] = [];
  private readonly bounds: { operator: OrderOperator; limit: RuleValue }[] = [];

  constructor(
    private readonly name: string,
    private type?: TypeName | 'number',
  ) {}

  /** `resource` for one branch of a query. */
  static resourceOf(conditions: readonly Condition[]): Unknown {
    const data = new Unknown('resource.data', 'map');
    for (const { field, op, value } of conditions) {
      if (field[0] !== '__name__') data.learn(field, op, fromStored(value));
    }
    const resource = new Unknown('resource', 'map');
    resource.fields.set('data', data);
    return resource;
  }

  private learn([key, ...rest]: readonly string[], op: Operator, value: RuleValue): void {
    if (key === undefined) return this.learnOwn(op, value);
    this.type = 'map';
    if (rest.length === 0 && op === 'EQUAL') return void this.fields.set(key, value);
    if (!this.fields.has(key)) this.fields.set(key, new Unknown(`${this.name}.${key}`));
    const field = this.fields.get(key);
    if (field instanceof Unknown) field.learn(rest, op, value);
  }

  private learnOwn(op: Operator, value: RuleValue): void {
    const operator = BOUNDS[op];
    if (operator) {
      this.type = isNumber(value) ? 'number' : typeOf(value);
      this.bounds.push({ operator, limit: value });
    } else if (op === 'ARRAY_CONTAINS') {
      this.type = 'list';
      this.members.push(value);
    } else {
      this.excluded.push(null, ...(op === 'NOT_IN' && Array.isArray(value) ? value : [value]));
    }
  }

  unproved(): Failure {
    return new Failure(`the query's filters do not settle ${this.name}`);
  }

  field(key: string): Outcome {
    const field = this.fields.get(key);
    // Not even an `Unknown`: the field may be missing, which is an error in its own right.
    return field === undefined ? new Unknown(`${this.name}.${key}`).unproved() : field;
  }

  isOfType(type: TypeName | 'number'): boolean | Failure {
    if (this.type === 'number' && (type === 'int' || type === 'float')) return this.unproved();
    return this.type ? this.type === type : this.unproved();
  }

  /** `this <operator> other`, or `other <operator> this` when `isRight`. */
  compare(operator: BinaryOperator, other: RuleValue, isRight: boolean): boolean | Failure {
    if (isOrderOperator(operator)) {
      const wanted = isRight ? MIRRORED[operator] : operator;
      if (this.isAlways(wanted, other)) return true;
      if (this.isAlways(NEGATED[wanted], other)) return false;
    } else if (operator === '==' || operator === '!=') {
      if (this.differsFrom(other)) return operator === '!=';
    } else if (operator === 'in' && isRight) {
      if (this.contains(other) || (typeof other === 'string' && this.fields.has(other)))
        return true;
    } else if (operator === 'in') {
      const items = other instanceof ValueSet ? other.items : other;
      if (Array.isArray(items) && items.every((item) => this.differsFrom(item))) return false;
    }
    return this.unproved();
  }

  call(method: string, [first, second, ...extra]: RuleValue[]): Outcome {
    if (method === 'get' && second !== undefined && extra.length === 0) {
      const keys = Array.isArray(first) ? first : [first];
      return keys.reduce<Outcome>((target, key) => {
        if (target instanceof Failure) return target;
        if (typeof key !== 'string') return this.unproved();
        return target instanceof Unknown ? target.field(key) : readField(target, key);
      }, this);
    }
    if (method === 'keys' && first === undefined && this.type === 'map') {
      const keys = new Unknown(`${this.name}.keys()`, 'list');
      keys.members.push(...this.fields.keys());
      return keys;
    }
    if (this.type === 'list' && Array.isArray(first) && second === undefined) {
      if (method === 'hasAny' && first.some((item) => this.contains(item))) return true;
      if (method === 'hasAll' && first.every((item) => this.contains(item))) return true;
    }
    return this.unproved();
  }

  private contains(item: RuleValue): boolean {
    return this.members.some((member) => identical(member, item));
  }

  private isAlways(wanted: OrderOperator, value: RuleValue): boolean {
    return this.bounds.some(({ operator, limit }) => {
      if (operator[0] !== wanted[0]) return false;
      // x > 5 proves x > 5, but x >= 5 proves only x > 4.
      const limitMayEqual = operator.length === 1;
      const needed = limitMayEqual ? NEGATED[MIRRORED[operator]] : wanted;
      return applyBinary(needed, limit, value) === true;
    });
  }

  private differsFrom(value: RuleValue): boolean {
    return (
      (this.type !== undefined && !hasType(value, this.type)) ||
      this.excluded.some((item) => equal(item, value)) ||
      this.isAlways('<', value) ||
      this.isAlways('>', value)
    );
  }
}
