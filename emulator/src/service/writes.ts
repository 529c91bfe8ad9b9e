import { FirestoreError, invalid } from '../errors.ts';
import { FieldEditor, getField, parseFieldPath, parseMask } from '../field-paths.ts';
import type { Database } from '../storage/database.ts';
import { compareValues, identicalValues, isInt64, isNumeric, valueKey } from '../values.ts';
import type { Document, Fields, Timestamp, Value } from '../values.ts';
import type { FieldTransform, Write, WriteResult } from '../wire/messages.ts';

const MAX_TRANSFORMS = 500;

/** What a list of writes would do, with preconditions ignored because rules are judged first. */
export interface Outcome {
  /** The final state of each written document. An unchanged one is the stored object itself. */
  documents: Map<string, Document | undefined>;
  results: WriteResult[];
  failedPrecondition?: FirestoreError;
}

export const targetOf = (write: Write): string =>
  write.update?.name ?? write.delete ?? write.verify ?? write.transform?.document ?? '';

function add(current: bigint | number, operand: bigint | number): Value {
  if (typeof current === 'number' || typeof operand === 'number') {
    return Number(current) + Number(operand);
  }
  const sum = current + operand;
  if (isInt64(sum)) return sum;
  return sum > 0n ? 2n ** 63n - 1n : -(2n ** 63n);
}

function transformValue(
  transform: FieldTransform,
  current: Value | undefined,
  now: Timestamp,
): Value {
  const { increment, maximum, minimum, appendMissingElements, removeAllFromArray } = transform;
  if (transform.setToServerValue === 'REQUEST_TIME') return now;
  const items = Array.isArray(current) ? current : [];
  if (appendMissingElements) {
    const present = new Set(items.map(valueKey));
    const isNew = (item: Value): boolean => present.size < present.add(valueKey(item)).size;
    return [...items, ...appendMissingElements.values.filter(isNew)];
  }
  if (removeAllFromArray) {
    const unwanted = new Set(removeAllFromArray.values.map(valueKey));
    return items.filter((item) => !unwanted.has(valueKey(item)));
  }
  const operand = increment ?? maximum ?? minimum;
  if (!isNumeric(operand))
    throw invalid(`The transform of "${transform.fieldPath}" needs a number.`);
  if (!isNumeric(current)) return operand;
  if (increment !== undefined) return add(current, operand);
  if (Number.isNaN(current) || Number.isNaN(operand)) return NaN;
  const order = compareValues(operand, current);
  return (maximum === undefined ? order < 0 : order > 0) ? operand : current;
}

function writeFields(write: Write, stored: Fields | undefined, now: Timestamp): [Fields, Value[]] {
  const { update, updateMask } = write;
  const transforms = transformsOf(write);
  if (update && !updateMask && transforms.length === 0) return [update.fields, []];
  const editor = new FieldEditor(update && !updateMask ? update.fields : stored);
  for (const path of parseMask(updateMask) ?? []) {
    editor.set(path, update && getField(update.fields, path));
  }
  const results = transforms.map((transform) => {
    const path = parseFieldPath(transform.fieldPath);
    const value = transformValue(transform, getField(editor.fields, path), now);
    editor.set(path, value);
    return Array.isArray(value) ? null : value;
  });
  return [editor.fields, results];
}

const transformsOf = (write: Write): FieldTransform[] =>
  write.transform?.fieldTransforms ?? write.updateTransforms ?? [];

function checkPrecondition(
  write: Write,
  current: Document | undefined,
): FirestoreError | undefined {
  const { exists, updateTime } = write.currentDocument ?? {};
  if (exists === true && !current) {
    return new FirestoreError('NOT_FOUND', `No document to update: ${targetOf(write)}`);
  }
  if (exists === false && current) {
    return new FirestoreError('ALREADY_EXISTS', `Document already exists: ${targetOf(write)}`);
  }
  const storedTime = current?.updateTime ?? 0;
  if (updateTime === undefined || updateTime === storedTime) return undefined;
  return new FirestoreError(
    'FAILED_PRECONDITION',
    `the stored version (${storedTime}) does not match the required base version (${updateTime})`,
  );
}

/** Plays the writes in order over the stored state, without changing it. */
export function playWrites(
  database: Database,
  writes: readonly Write[],
  requestTime: Timestamp,
  commitTime: number,
): Outcome {
  const outcome: Outcome = { documents: new Map(), results: [] };
  const transformCounts = new Map<string, number>();
  for (const write of writes) {
    const name = targetOf(write);
    const stored = database.get(name);
    let document = outcome.documents.has(name) ? outcome.documents.get(name) : stored;
    let transformResults: Value[] = [];
    outcome.failedPrecondition ??= checkPrecondition(write, document);
    if (write.delete !== undefined) {
      document = undefined;
    } else if (write.verify === undefined) {
      let fields: Fields;
      [fields, transformResults] = writeFields(write, document?.fields, requestTime);
      const createTime = document?.createTime ?? commitTime;
      const isUnchanged =
        stored?.createTime === createTime && identicalValues(stored.fields, fields);
      document = isUnchanged ? stored : { name, fields, createTime, updateTime: commitTime };
    }
    if (transformResults.length > 0) {
      const count = (transformCounts.get(name) ?? 0) + transformResults.length;
      if (count > MAX_TRANSFORMS) {
        throw invalid(
          `cannot have more than ${MAX_TRANSFORMS} field transforms on a single document`,
        );
      }
      transformCounts.set(name, count);
    }
    if (write.verify === undefined) outcome.documents.set(name, document);
    outcome.results.push({ updateTime: document?.updateTime, transformResults });
  }
  return outcome;
}
