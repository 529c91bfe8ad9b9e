import { invalid } from '../errors.ts';
import { isNameField, parseFieldPath } from '../field-paths.ts';
import { compareTypes, compareValues, equalValues, Reference } from '../values.ts';
import type { Condition, Operator, Value } from '../values.ts';
import type { Filter } from '../wire/messages.ts';

const MAX_DISJUNCTIONS = 30;
const MAX_NOT_IN_VALUES = 10;

const UNARY: Record<string, [Operator, Value]> = {
  IS_NULL: ['EQUAL', null],
  IS_NAN: ['EQUAL', NaN],
  IS_NOT_NULL: ['NOT_EQUAL', null],
  IS_NOT_NAN: ['NOT_EQUAL', NaN],
};

const EXPANDED: Record<string, Operator> = { IN: 'EQUAL', ARRAY_CONTAINS_ANY: 'ARRAY_CONTAINS' };

export const isInequality = ({ op }: Condition): boolean =>
  op !== 'EQUAL' && op !== 'ARRAY_CONTAINS';

function expandFieldFilter(filter: NonNullable<Filter['fieldFilter']>): Condition[][] {
  const { op = 'OPERATOR_UNSPECIFIED', value } = filter;
  const field = parseFieldPath(filter.field?.fieldPath);
  if (op === 'OPERATOR_UNSPECIFIED' || value === undefined) {
    throw invalid('A field filter needs an operator and a value.');
  }
  const expanded = EXPANDED[op];
  let operands = [value];
  if (expanded || op === 'NOT_IN') {
    if (!Array.isArray(value) || value.length === 0) {
      throw invalid(`'${op}' requires an non-empty ArrayValue.`);
    }
    const most = expanded ? MAX_DISJUNCTIONS : MAX_NOT_IN_VALUES;
    if (value.length > most) throw invalid(`'${op}' supports up to ${most} comparison values.`);
    operands = value;
  }
  if (isNameField(field) && !operands.every((operand) => operand instanceof Reference)) {
    throw invalid('__key__ filter value must be a Key');
  }
  if (!expanded) return [[{ field, op: op as Operator, value }]];
  return operands.map((operand) => [{ field, op: expanded, value: operand }]);
}

function checkWidth(disjunctions: number): void {
  if (disjunctions <= MAX_DISJUNCTIONS) return;
  throw invalid(
    `Too many disjunctions after normalization. Result had ${disjunctions} disjunctions which is more than the maximum of ${MAX_DISJUNCTIONS}`,
  );
}

function expand(filter: Filter, operators: string[]): Condition[][] {
  const { fieldFilter, unaryFilter, compositeFilter } = filter;
  operators.push((fieldFilter ?? unaryFilter ?? compositeFilter)?.op ?? '');
  if (fieldFilter) return expandFieldFilter(fieldFilter);
  const unary = UNARY[unaryFilter?.op ?? ''];
  if (unary) {
    const field = parseFieldPath(unaryFilter?.field?.fieldPath);
    return [[{ field, op: unary[0], value: unary[1] }]];
  }
  const { op, filters = [] } = compositeFilter ?? {};
  if (op !== 'AND' && op !== 'OR') throw invalid('A filter has an unknown operator.');
  const parts = filters.map((part) => expand(part, operators));
  if (op === 'OR' && parts.length > 0) return parts.flat();
  checkWidth(parts.reduce((width, part) => width * part.length, 1));
  return parts.reduce((all, part) => all.flatMap((a) => part.map((b) => [...a, ...b])), [[]]);
}

/** Rewrites a filter as alternatives that are each a list of conditions, within production's limits. */
export function toBranches(filter: Filter | undefined): Condition[][] {
  const operators: string[] = [];
  const branches = filter ? expand(filter, operators) : [[]];
  checkWidth(branches.length);
  if (operators.filter((op) => op.includes('NOT_')).length > 1) {
    throw invalid(
      "Only a single 'NOT_EQUAL', 'NOT_IN', 'IS_NOT_NAN', or 'IS_NOT_NULL' filter allowed per query.",
    );
  }
  if (operators.includes('NOT_IN') && operators.some((op) => op === 'OR' || op in EXPANDED)) {
    throw invalid(
      "'NOT_IN' cannot be used in the same query with 'IN', 'ARRAY_CONTAINS_ANY' or 'OR'.",
    );
  }
  if (branches.some((branch) => branch.filter(({ op }) => op === 'ARRAY_CONTAINS').length > 1)) {
    throw invalid("A maximum of 1 'ARRAY_CONTAINS' filter is allowed per disjunction.");
  }
  return branches;
}

/** Whether a value sorts below (negative), within (0) or above the run that a condition selects. */
export function sideOf(value: Value, { op, value: operand }: Condition): number {
  if (op === 'NOT_EQUAL' || op === 'NOT_IN') return 0;
  const byType = compareTypes(value, operand);
  if (byType !== 0) return byType;
  const order = compareValues(value, operand);
  if (op === 'EQUAL') return order;
  if (Number.isNaN(value) || Number.isNaN(operand)) return -1;
  if (op === 'GREATER_THAN') return order > 0 ? 0 : -1;
  if (op === 'GREATER_THAN_OR_EQUAL') return order >= 0 ? 0 : -1;
  if (op === 'LESS_THAN') return order < 0 ? 0 : 1;
  return order <= 0 ? 0 : 1;
}

/** Tests a field's value against any condition but `ARRAY_CONTAINS`, which indexes answer. */
export function satisfies(value: Value, condition: Condition): boolean {
  if (condition.op === 'NOT_EQUAL') return value !== null && !equalValues(value, condition.value);
  if (condition.op !== 'NOT_IN') return sideOf(value, condition) === 0;
  const excluded = condition.value as Value[];
  return value !== null && !excluded.some((item) => item === null || equalValues(value, item));
}
