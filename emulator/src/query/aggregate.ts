import { invalid } from '../errors.ts';
import { getField, parseFieldPath } from '../field-paths.ts';
import { isInt64, isNumeric } from '../values.ts';
import type { Document, FieldPath, Value } from '../values.ts';
import type { Aggregation } from '../wire/messages.ts';

const MAX_AGGREGATIONS = 5;

/** Checks the aggregations, and returns the fields that they read. */
export function aggregatedFields(aggregations: readonly Aggregation[]): FieldPath[] {
  if (aggregations.length === 0 || aggregations.length > MAX_AGGREGATIONS) {
    throw invalid(
      `The maximum number of aggregations allowed in an aggregation query is ${MAX_AGGREGATIONS}, and the minimum is 1.`,
    );
  }
  return aggregations
    .filter(({ count }) => !count)
    .map(({ sum, avg }) => parseFieldPath((sum ?? avg)?.field?.fieldPath));
}

function compute({ count, sum, avg }: Aggregation, documents: readonly Document[]): Value {
  if (count) return BigInt(Math.min(documents.length, count.upTo?.value ?? Infinity));
  const field = parseFieldPath((sum ?? avg)?.field?.fieldPath);
  const numbers = documents.map(({ fields }) => getField(fields, field)).filter(isNumeric);
  let integers = 0n;
  let doubles: number | undefined;
  for (const number of numbers) {
    if (typeof number === 'bigint') integers += number;
    else doubles = (doubles ?? 0) + number;
  }
  const total = Number(integers) + (doubles ?? 0);
  if (avg) return numbers.length > 0 ? total / numbers.length : null;
  return doubles === undefined && isInt64(integers) ? integers : total;
}

export function aggregate(
  aggregations: readonly Aggregation[],
  documents: readonly Document[],
): Record<string, Value> {
  let unnamed = 0;
  return Object.fromEntries(
    aggregations.map((item) => [item.alias || `field_${++unnamed}`, compute(item, documents)]),
  );
}
