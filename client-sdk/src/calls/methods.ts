import type { CallableName, ResultOf } from '@slotlock/core/contract/callables';
import type { Input } from './input.ts';
import { Pages } from './pages.ts';
import type { Call, CallOptions } from './transport.ts';

export type Method<N extends CallableName, Result = ResultOf<N>> = (
  request: Input<N>,
  options?: CallOptions,
) => Promise<Result>;

export type ById<Result> = (id: string, options?: CallOptions) => Promise<Result>;

export type ListMethod<N extends CallableName, Row> = (
  request?: Input<N>,
  options?: CallOptions,
) => Pages<ResultOf<N>, Row>;

interface MethodMakers {
  /** Gives the callable's whole result. */
  whole<N extends CallableName>(name: N): Method<N>;
  /** Gives the one field that the result wraps. */
  part<N extends CallableName, F extends keyof ResultOf<N>>(
    name: N,
    field: F,
  ): Method<N, ResultOf<N>[F]>;
  /** Takes the request's only field by itself. */
  byId<N extends CallableName, F extends keyof ResultOf<N>>(
    name: N,
    idField: keyof Input<N>,
    field: F,
  ): ById<ResultOf<N>[F]>;
  list<N extends CallableName, Row>(
    name: N,
    rowsOf: (page: ResultOf<N>) => Row[],
  ): ListMethod<N, Row>;
}

/** The four ways in which a callable becomes a method. */
export function methodsOf(call: Call): MethodMakers {
  const makers: MethodMakers = {
    whole: (name) => (request, options) => call(name, request, options),
    part: (name, field) => async (request, options) => (await call(name, request, options))[field],
    byId: (name, idField, field) => (id, options) =>
      makers.part(name, field)({ [idField]: id } as never, options),
    list: (name, rowsOf) => (request, options) =>
      new Pages(
        (cursor) => call(name, { ...request, ...(cursor && { cursor }) } as never, options),
        rowsOf,
      ),
  };
  return makers;
}
