// The contract as plain TypeScript. The types that zod infers would make every app's compiler load
// zod and infer them again, and would lose the fields' descriptions.
import { NAMED_SCHEMAS, OPERATIONS, nameOfRef, type Schema } from '../../scripts/api/schemas.ts';

const comment = (text?: string): string => (text ? `/** ${text} */\n` : '');

function objectType(schema: Schema): string {
  const { properties = {}, required = [], propertyNames, additionalProperties: values } = schema;
  if (propertyNames && typeof values === 'object') {
    const record = `Record<${typeOf(propertyNames)}, ${typeOf(values)}>`;
    return propertyNames.type === 'string' && !propertyNames.enum ? record : `Partial<${record}>`;
  }
  const fields = Object.entries(properties).map(
    ([name, field]) =>
      `${comment(field.description)}${name}${required.includes(name) ? '' : '?'}: ${typeOf(field)};`,
  );
  return fields.length ? `{\n${fields.join('\n')}\n}` : 'Record<string, never>';
}

function typeOf(schema: Schema): string {
  const { $ref, type = 'unknown', items } = schema;
  const choices = schema.anyOf ?? schema.oneOf;
  if ($ref) return nameOfRef($ref);
  if ('const' in schema) return JSON.stringify(schema.const);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(' | ');
  if (choices) return choices.map(typeOf).join(' | ');
  if (items) return `(${typeOf(items)})[]`;
  if (type === 'object') return objectType(schema);
  return type === 'integer' ? 'number' : type;
}

function byCallable(part: 'request' | 'result'): string {
  return OPERATIONS.map((one) => `${comment(one.summary)}${one.name}: ${typeOf(one[part])};`).join(
    '\n',
  );
}

export const CONTRACT_TYPES = [
  ...Object.entries(NAMED_SCHEMAS).map(
    ([name, schema]) => `export type ${name} = ${typeOf(schema)};`,
  ),
  `interface Requests {\n${byCallable('request')}\n}`,
  `interface Results {\n${byCallable('result')}\n}`,
  'export type CallableName = keyof Requests;',
  'export type RequestOf<N extends CallableName> = Requests[N];',
  'export type ResultOf<N extends CallableName> = Results[N];',
  'export {};',
].join('\n\n');
