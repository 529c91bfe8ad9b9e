import { invalid } from './errors.ts';
import { Reference } from './values.ts';
import type { Document, FieldPath, Fields, Value } from './values.ts';

const SIMPLE_SEGMENT = /^[A-Za-z_]\w*$/;
const SEGMENT = /([A-Za-z_]\w*)|`((?:[^`\\]|\\.)+)`/gs;
const WHOLE_PATH = new RegExp(`^(?:${SEGMENT.source})(?:\\.(?:${SEGMENT.source}))*$`, 's');

export const NAME_FIELD: FieldPath = ['__name__'];

export const isNameField = (path: FieldPath): boolean =>
  path.length === 1 && path[0] === '__name__';

export function parseFieldPath(text = ''): FieldPath {
  if (SIMPLE_SEGMENT.test(text)) return [text];
  if (!WHOLE_PATH.test(text)) throw invalid(`Invalid property path "${text}".`);
  return Array.from(
    text.matchAll(SEGMENT),
    ([, simple, quoted = '']) => simple ?? quoted.replace(/\\(.)/gs, '$1'),
  );
}

/** The one spelling of a path, so that two paths can be compared as text. */
export function formatFieldPath(path: FieldPath): string {
  return path
    .map((part) => (SIMPLE_SEGMENT.test(part) ? part : `\`${part.replace(/[`\\]/g, '\\$&')}\``))
    .join('.');
}

export const samePath = (a: FieldPath, b: FieldPath): boolean =>
  a.length === b.length && a.every((part, i) => part === b[i]);

export function getField(fields: Fields, path: FieldPath): Value | undefined {
  let value: Value | undefined = fields;
  for (const part of path) value = value instanceof Map ? value.get(part) : undefined;
  return value;
}

/** Like `getField`, and also knows `__name__`. */
export function getDocumentField(document: Document, path: FieldPath): Value | undefined {
  return isNameField(path) ? new Reference(document.name) : getField(document.fields, path);
}

/** Edits a copy of some fields. Each map on the way is copied once, and the rest is shared. */
export class FieldEditor {
  readonly fields: Fields;
  private readonly copies = new Set<Fields>();

  constructor(original?: Fields) {
    this.fields = new Map(original);
  }

  /** Sets a field, or removes it when `value` is undefined. */
  set(path: FieldPath, value: Value | undefined): void {
    let map = this.fields;
    for (const part of path.slice(0, -1)) {
      let child = map.get(part);
      if (!(child instanceof Map) && value === undefined) return;
      if (!(child instanceof Map && this.copies.has(child))) {
        child = new Map(child instanceof Map ? child : undefined);
        this.copies.add(child);
        map.set(part, child);
      }
      map = child;
    }
    const leaf = path.at(-1) as string;
    if (value === undefined) map.delete(leaf);
    else map.set(leaf, value);
  }
}

export function project(document: Document, mask: readonly FieldPath[] | undefined): Document {
  if (!mask) return document;
  const editor = new FieldEditor();
  for (const path of mask) editor.set(path, getField(document.fields, path));
  return { ...document, fields: editor.fields };
}

export const parseMask = (mask: { fieldPaths: string[] } | undefined): FieldPath[] | undefined =>
  mask?.fieldPaths.map((text) => parseFieldPath(text));
