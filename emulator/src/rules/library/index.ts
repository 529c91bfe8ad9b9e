import { Failure, typeOf, type RuleValue } from '../values.ts';
import { collectionMethods } from './collections.ts';
import { numberFunctions, numberMethods } from './numbers.ts';
import { dispatch } from './signature.ts';
import { textFunctions, textMethods } from './text.ts';
import { timeFunctions, timeMethods } from './time.ts';

export const NAMESPACES = new Set(['math', 'hashing', 'timestamp', 'duration', 'latlng']);

const functions = new Map(
  Object.entries({ ...textFunctions, ...numberFunctions, ...timeFunctions }),
);
const methods = new Map(
  Object.entries({ ...textMethods, ...numberMethods, ...timeMethods, ...collectionMethods }),
);

/** Calls a function that needs nothing of the request, such as `int` or `math.abs`. */
export function callFunction(name: string, args: RuleValue[]): RuleValue | Failure {
  const overloads = functions.get(name);
  return overloads ? dispatch(name, overloads, args) : new Failure(`unknown function ${name}()`);
}

/** The receiver is the first of `operands`. */
export function callMethod(name: string, operands: RuleValue[]): RuleValue | Failure {
  const type = typeOf(operands[0] ?? null);
  const overloads = methods.get(`${type}.${name}`);
  if (!overloads) return new Failure(`${type} has no method ${name}()`);
  return dispatch(name, overloads, operands);
}
