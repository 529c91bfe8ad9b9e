import { Failure, isNumber, typeOf } from '../values.ts';
import type { RuleValue, TypeName, ValueOfType } from '../values.ts';

interface ValueOfParameter extends ValueOfType {
  number: bigint | number;
  any: RuleValue;
}

type Parameter = keyof ValueOfParameter;

export interface Overload {
  parameters: readonly Parameter[];
  run: (...args: never) => RuleValue | Failure;
}

/** Functions by name. A method is named after its receiver's type, and takes it first. */
export type Library = Record<string, Overload | Overload[]>;

type Arguments<Types extends readonly Parameter[]> = {
  [I in keyof Types]: ValueOfParameter[Types[I] & Parameter];
};

export function overload<Types extends Parameter[]>(
  parameters: [...Types],
  run: (...args: Arguments<Types>) => RuleValue | Failure,
): Overload {
  return { parameters, run };
}

export function hasType(value: RuleValue, type: Parameter | TypeName): boolean {
  return type === 'any' || (type === 'number' ? isNumber(value) : typeOf(value) === type);
}

/** Production has an undocumented ceiling, met near 1 MB. Ours also stops runaway doubling. */
const MAX_RESULT_LENGTH = 2 ** 20;

function runWithinMemory({ run }: Overload, args: RuleValue[]): RuleValue | Failure {
  try {
    const result = run(...(args as never));
    const hasLength = typeof result === 'string' || Array.isArray(result);
    if (!hasLength || result.length <= MAX_RESULT_LENGTH) return result;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return new Failure('the result is too large');
}

/** Runs the overload that fits the arguments. `name` is for the error when none does. */
export function dispatch(
  name: string,
  overloads: Overload | Overload[],
  args: RuleValue[],
): RuleValue | Failure {
  const candidates = Array.isArray(overloads) ? overloads : [overloads];
  const fitting = candidates.find(
    ({ parameters }) =>
      parameters.length === args.length &&
      parameters.every((type, i) => hasType(args[i] as RuleValue, type)),
  );
  if (fitting) return runWithinMemory(fitting, args);
  const expected = candidates.map(({ parameters }) => `(${parameters.join(', ')})`).join(' or ');
  return new Failure(`${name} takes ${expected}, not (${args.map(typeOf).join(', ')})`);
}
