import { UsageError } from '../errors.ts';
import { isObject, parseJsonFile, setInJson } from '../json-file.ts';

interface IndexField {
  fieldPath?: string;
  order?: string;
  arrayConfig?: string;
  queryScope?: string;
}

interface Index {
  collectionGroup: string;
  queryScope?: string;
  fields?: IndexField[];
}

interface FieldOverride {
  collectionGroup: string;
  fieldPath: string;
  ttl?: boolean;
  indexes?: IndexField[];
}

interface IndexesFile {
  indexes?: Index[];
  fieldOverrides?: FieldOverride[];
}

// Indexes that are exported from a project spell out the defaults, `__name__` among them.
function identityOf({ collectionGroup, queryScope = 'COLLECTION', fields = [] }: Index): string {
  const named = fields.filter(({ fieldPath }) => fieldPath !== '__name__');
  const terms = named.map((field) => [field.fieldPath, field.order ?? field.arrayConfig]);
  return JSON.stringify([collectionGroup, queryScope, terms]);
}

function settingsOf({ ttl = false, indexes = [] }: FieldOverride): string {
  const kinds = indexes.map((kind) => [
    kind.order ?? kind.arrayConfig,
    kind.queryScope ?? 'COLLECTION',
  ]);
  return JSON.stringify([ttl, kinds.sort()]);
}

/** Appends to the text of an indexes file those of `ours` that it lacks. */
export function mergeIndexes(name: string, text: string, ours: IndexesFile) {
  const { indexes = [], fieldOverrides = [] } = parseJsonFile<IndexesFile>(name, text);
  if (![indexes, fieldOverrides].every((list) => Array.isArray(list) && list.every(isObject))) {
    throw new UsageError(`In ${name}, "indexes" and "fieldOverrides" must be lists of objects.`);
  }

  const present = new Set(indexes.map(identityOf));
  for (const index of ours.indexes ?? []) {
    if (!present.has(identityOf(index))) text = setInJson(text, ['indexes', -1], index);
  }

  const warnings: string[] = [];
  for (const override of ours.fieldOverrides ?? []) {
    const { collectionGroup, fieldPath } = override;
    const existing = fieldOverrides.find(
      (other) => other.collectionGroup === collectionGroup && other.fieldPath === fieldPath,
    );
    if (!existing) {
      text = setInJson(text, ['fieldOverrides', -1], override);
    } else if (settingsOf(existing) !== settingsOf(override)) {
      warnings.push(
        `${name} has its own override for ${collectionGroup}.${fieldPath}, which was kept. Slotlock's is ${JSON.stringify(override)}.`,
      );
    }
  }
  return { text, warnings };
}
