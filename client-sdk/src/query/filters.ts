import type { BookingStatus, EntryKind } from '@slotlock/core/contract/shapes';
import type { Time } from '../calls/input.ts';

export type Operator = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'in' | 'not-in';

export interface Comparison {
  field: string;
  operator: Operator;
  value: unknown;
}

/** A condition on rows, made with {@link FilterMaker}. */
export type Filter = Comparison | { join: 'and' | 'or'; filters: Filter[] };

/** The fields that a query can name, with the values that they are compared to. */
export interface Fields {
  /** Compared for equality only. */
  labels: object;
  /** Also compared by size, and ordered by. */
  ordered: object;
}

export interface BookingFields {
  labels: { resourceId: string; customerId: string; status: BookingStatus; groupId: string };
  ordered: { start: Time; end: Time; price: number; paid: number; units: number };
}

export interface EntryFields {
  labels: { kind: EntryKind; bookingId: string; counterpartyId: string };
  ordered: { createdAt: Time; amount: number };
}

interface Equality<Value> {
  eq(value: Value): Filter;
  notEq(value: Value): Filter;
  /** At most 30 values, counted over the whole query. */
  in(values: readonly Value[]): Filter;
  /** At most 10 values. */
  notIn(values: readonly Value[]): Filter;
}

interface Ordering<Value> extends Equality<Value> {
  lt(value: Value): Filter;
  lte(value: Value): Filter;
  gt(value: Value): Filter;
  gte(value: Value): Filter;
}

type Comparisons<F extends Fields> = { [K in keyof F['labels']]: Equality<F['labels'][K]> } & {
  [K in keyof F['ordered']]: Ordering<F['ordered'][K]>;
};

export interface FilterMaker<F extends Fields> {
  field<Name extends keyof Comparisons<F>>(name: Name): Comparisons<F>[Name];
  or(...filters: [Filter, ...Filter[]]): Filter;
  and(...filters: [Filter, ...Filter[]]): Filter;
}

/** Returns a filter, or a list that must all hold. Falsy ones in it are skipped: `[id && $.field(…)]`. */
export type Where<F extends Fields> = (
  $: FilterMaker<F>,
) => Filter | (Filter | false | undefined | null | '')[];

function comparisonsOf(field: string): Ordering<unknown> {
  const by = (operator: Operator) => (value: unknown) => ({ field, operator, value });
  return {
    eq: by('=='),
    notEq: by('!='),
    in: by('in'),
    notIn: by('not-in'),
    lt: by('<'),
    lte: by('<='),
    gt: by('>'),
    gte: by('>='),
  };
}

export function filtersOf<F extends Fields>(where: Where<F>): Filter[] {
  const made = where({
    field: comparisonsOf as FilterMaker<F>['field'],
    or: (...filters) => ({ join: 'or', filters }),
    and: (...filters) => ({ join: 'and', filters }),
  });
  if (!made) throw new TypeError('A query function must return a filter, or a list of them.');
  return [made].flat().filter((filter) => !!filter);
}
