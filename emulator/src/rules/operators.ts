import { compareStrings } from '../values.ts';
import { dispatch, overload, type Overload } from './library/signature.ts';
import { checkedDuration, checkedInstant } from './library/time.ts';
import type { BinaryOperator, OrderOperator } from './syntax/ast.ts';
import { checkedInt, equal, Failure, identical, Path, typeOf, type RuleValue } from './values.ts';

const arithmetic = (
  onInts: (a: bigint, b: bigint) => bigint | Failure,
  onFloats: (a: number, b: number) => number,
): Overload[] => [
  overload(['int', 'int'], onInts),
  overload(['number', 'number'], (a, b) => onFloats(Number(a), Number(b))),
];

const ordering = (holds: (a: number | bigint, b: number | bigint) => boolean): Overload[] => [
  overload(['int', 'int'], holds),
  overload(['number', 'number'], (a, b) => holds(Number(a), Number(b))),
  overload(['string', 'string'], (a, b) => holds(compareStrings(a, b), 0)),
  overload(['timestamp', 'timestamp'], (a, b) => holds(a.nanos, b.nanos)),
  overload(['duration', 'duration'], (a, b) => holds(a.nanos, b.nanos)),
  overload(['bytes', 'bytes'], (a, b) => holds(Buffer.compare(a, b), 0)),
];

const divisionByZero = (): Failure => new Failure('division by zero');

const OPERATORS: Record<Exclude<BinaryOperator, '==' | '!='>, Overload[]> = {
  '+': [
    ...arithmetic(
      (a, b) => checkedInt(a + b),
      (a, b) => a + b,
    ),
    overload(['string', 'string'], (a, b) => a + b),
    overload(['timestamp', 'duration'], (a, b) => checkedInstant(a.nanos + b.nanos)),
    overload(['duration', 'timestamp'], (a, b) => checkedInstant(a.nanos + b.nanos)),
    overload(['duration', 'duration'], (a, b) => checkedDuration(a.nanos + b.nanos)),
  ],
  '-': [
    ...arithmetic(
      (a, b) => checkedInt(a - b),
      (a, b) => a - b,
    ),
    overload(['timestamp', 'duration'], (a, b) => checkedInstant(a.nanos - b.nanos)),
    overload(['timestamp', 'timestamp'], (a, b) => checkedDuration(a.nanos - b.nanos)),
    overload(['duration', 'duration'], (a, b) => checkedDuration(a.nanos - b.nanos)),
  ],
  '*': arithmetic(
    (a, b) => checkedInt(a * b),
    (a, b) => a * b,
  ),
  '/': arithmetic(
    (a, b) => (b === 0n ? divisionByZero() : checkedInt(a / b)),
    (a, b) => a / b,
  ),
  '%': arithmetic(
    (a, b) => (b === 0n ? divisionByZero() : a % b),
    (a, b) => a % b,
  ),
  '<': ordering((a, b) => a < b),
  '<=': ordering((a, b) => a <= b),
  '>': ordering((a, b) => a > b),
  '>=': ordering((a, b) => a >= b),
  in: [
    overload(['any', 'list'], (item, list) => list.some((member) => identical(member, item))),
    overload(['any', 'set'], (item, set) => set.has(item)),
    overload(['string', 'map'], (key, map) => map.has(key)),
  ],
};

export const isOrderOperator = (operator: BinaryOperator): operator is OrderOperator =>
  /^[<>]/.test(operator);

export function applyBinary(
  operator: BinaryOperator,
  left: RuleValue,
  right: RuleValue,
): RuleValue | Failure {
  if (operator === '==') return equal(left, right);
  if (operator === '!=') return !equal(left, right);
  return dispatch(operator, OPERATORS[operator], [left, right]);
}

const UNARY_OPERATORS = {
  '!': overload(['bool'], (value) => !value),
  '-': [overload(['int'], (value) => checkedInt(-value)), overload(['float'], (value) => -value)],
};

export const applyUnary = (operator: '!' | '-', operand: RuleValue): RuleValue | Failure =>
  dispatch(operator, UNARY_OPERATORS[operator], [operand]);

export function readField(target: RuleValue, name: string): RuleValue | Failure {
  if (!(target instanceof Map)) return new Failure(`${typeOf(target)} has no field '${name}'`);
  const value = target.get(name);
  return value === undefined ? new Failure(`the map has no key '${name}'`) : value;
}

function sequenceOf(target: RuleValue): string | readonly RuleValue[] | Failure {
  if (typeof target === 'string' || Array.isArray(target)) return target;
  return target instanceof Path ? target.segments : new Failure(`${typeOf(target)} has no items`);
}

export function readIndex(target: RuleValue, index: RuleValue): RuleValue | Failure {
  if (typeof index === 'string') return readField(target, index);
  if (typeof index !== 'bigint') return new Failure(`${typeOf(index)} cannot be an index`);
  const sequence = sequenceOf(target);
  if (sequence instanceof Failure) return sequence;
  const item = sequence[Number(index)];
  return item === undefined ? new Failure(`no item ${index} among ${sequence.length}`) : item;
}

export function readSlice(
  target: RuleValue,
  from: RuleValue = 0n,
  to?: RuleValue,
): RuleValue | Failure {
  const sequence = sequenceOf(target);
  if (sequence instanceof Failure) return sequence;
  const end = to === undefined ? BigInt(sequence.length) : to;
  if (typeof from !== 'bigint' || typeof end !== 'bigint') {
    return new Failure(`a slice takes (int, int), not (${typeOf(from)}, ${typeOf(end)})`);
  }
  // Production checks that items `from` and `end - 1` both exist, even when the slice is empty.
  if (from < 0n || from >= sequence.length || end < 1n || end > sequence.length || from > end) {
    return new Failure(`no slice [${from}:${end}] among ${sequence.length} items`);
  }
  const slice = sequence.slice(Number(from), Number(end));
  return target instanceof Path ? new Path(slice as string[]) : slice;
}
