import { compareStrings } from '../../values.ts';
import { Failure, identical, identityOf, MapDiff, typeOf, ValueSet } from '../values.ts';
import type { RuleMap, RuleValue } from '../values.ts';
import { overload, type Library, type Overload } from './signature.ts';
import { textOf } from './text.ts';

type Collection = RuleValue[] | ValueSet;

const itemsOf = (collection: Collection): RuleValue[] =>
  Array.isArray(collection) ? collection : collection.items;

function memberOf(collection: Collection): (item: RuleValue) => boolean {
  if (collection instanceof ValueSet) return (item) => collection.has(item);
  const identities = new Set(collection.map(identityOf));
  return (item) => identities.has(identityOf(item));
}

const comparisons = {
  hasAll: (own: Collection, other: Collection) => itemsOf(other).every(memberOf(own)),
  hasAny: (own: Collection, other: Collection) => itemsOf(other).some(memberOf(own)),
  hasOnly: (own: Collection, other: Collection) => itemsOf(own).every(memberOf(other)),
};

/** A list compares with a list only, a set with either. */
const comparisonMethods = Object.entries(comparisons).flatMap(([name, compare]) => [
  [`list.${name}`, overload(['list', 'list'], compare)],
  [
    `set.${name}`,
    [
      overload(['set', 'set'], compare),
      overload(['set', 'list'], (set, list) => compare(set, new ValueSet(list))),
    ],
  ],
]);

function join(list: RuleValue[], separator: string): string | Failure {
  const texts = list.map(textOf);
  return texts.find((text) => text instanceof Failure) ?? texts.join(separator);
}

function getNested(map: RuleMap, keys: RuleValue[], fallback: RuleValue): RuleValue | Failure {
  if (keys.length === 0) return new Failure('get() needs at least one key');
  let value: RuleValue = map;
  for (const key of keys) {
    if (typeof key !== 'string') return new Failure(`a ${typeOf(key)} is not a map key`);
    const next: RuleValue | undefined = value instanceof Map ? value.get(key) : undefined;
    if (next === undefined) return fallback;
    value = next;
  }
  return value;
}

const sortedKeys = (map: RuleMap): string[] => [...map.keys()].sort(compareStrings);

type Side = RuleValue | undefined;

const keysWhere = (test: (after: Side, before: Side) => boolean): Overload =>
  overload(['map_diff'], ({ after, before }) => {
    const keys = [...after.keys(), ...before.keys()];
    return new ValueSet(keys.filter((key) => test(after.get(key), before.get(key))));
  });

export const collectionMethods: Library = {
  ...(Object.fromEntries(comparisonMethods) as Library),
  'list.size': overload(['list'], (list) => BigInt(list.length)),
  'list.concat': overload(['list', 'list'], (list, other) => [...list, ...other]),
  'list.join': overload(['list', 'string'], join),
  'list.toSet': overload(['list'], (list) => new ValueSet(list)),
  'list.removeAll': overload(['list', 'list'], (list, other) => {
    const isRemoved = memberOf(other);
    return list.filter((item) => !isRemoved(item));
  }),

  'set.size': overload(['set'], (set) => BigInt(set.items.length)),
  'set.union': overload(['set', 'set'], (a, b) => new ValueSet([...a.items, ...b.items])),
  'set.intersection': overload(['set', 'set'], (a, b) => new ValueSet(a.items.filter(memberOf(b)))),
  'set.difference': overload(
    ['set', 'set'],
    (a, b) => new ValueSet(a.items.filter((item) => !b.has(item))),
  ),

  'map.size': overload(['map'], (map) => BigInt(map.size)),
  'map.keys': overload(['map'], sortedKeys),
  'map.values': overload(['map'], (map) => sortedKeys(map).map((key) => map.get(key) ?? null)),
  'map.diff': overload(['map', 'map'], (after, before) => new MapDiff(after, before)),
  'map.get': [
    overload(['map', 'string', 'any'], (map, key, fallback) => getNested(map, [key], fallback)),
    overload(['map', 'list', 'any'], getNested),
  ],

  'map_diff.addedKeys': keysWhere((_, before) => before === undefined),
  'map_diff.removedKeys': keysWhere((after) => after === undefined),
  'map_diff.changedKeys': keysWhere(
    (after, before) => after !== undefined && before !== undefined && !identical(after, before),
  ),
  'map_diff.unchangedKeys': keysWhere(identical),
  'map_diff.affectedKeys': keysWhere((after, before) => !identical(after, before)),
};
