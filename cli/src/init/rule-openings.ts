import type {
  Allow,
  Expression,
  PatternSegment,
  RulesFile,
  Span,
  Statement,
} from '@slotlock/emulator/rules/index';

type Pattern = PatternSegment[];

export interface Opening {
  allow: Allow;
  /** Such as `bookings` and `accounts/entries`. */
  collections: string[];
}

/** Every statement, with the whole path pattern that it stands under or makes. */
function* walk(body: Statement[], outer: Pattern = []): Generator<[Statement, Pattern]> {
  for (const statement of body) {
    const pattern = statement.kind === 'match' ? [...outer, ...statement.pattern] : outer;
    yield [statement, pattern];
    if ('body' in statement) yield* walk(statement.body, pattern);
  }
}

/** Whether some document fits both. `ours` has no recursive wildcard. */
function overlap([first, ...rest]: Pattern, ours: Pattern): boolean {
  const [our, ...ourRest] = ours;
  if (!first) return !our;
  if (first.kind === 'recursive') {
    return overlap(rest, ours) || (our !== undefined && overlap([first, ...rest], ourRest));
  }
  if (!our) return false;
  const differ = first.kind === 'literal' && our.kind === 'literal' && first.name !== our.name;
  return !differ && overlap(rest, ourRest);
}

/**
 * What a condition comes to when only some wildcards are known, or undefined when it depends on
 * more. This recognises `false`, and a rule that leaves collections out by name.
 */
function settle(node: Expression, known: Map<string, string>): unknown {
  if (node.kind === 'literal') return node.value;
  if (node.kind === 'name') return known.get(node.name);
  if (node.kind === 'group') return settle(node.inner, known);
  if (node.kind === 'list') return node.items.map((item) => settle(item, known));
  if (node.kind === 'unary' && node.operator === '!') {
    const operand = settle(node.operand, known);
    return typeof operand === 'boolean' ? !operand : undefined;
  }
  if (node.kind !== 'logical' && node.kind !== 'binary') return undefined;

  const [left, right] = [settle(node.left, known), settle(node.right, known)];
  if (node.kind === 'logical') {
    const decisive = node.operator === '||';
    if (left === decisive || right === decisive) return decisive;
    return left === right ? left : undefined;
  }
  if (typeof left !== 'string') return undefined;
  if (node.operator === 'in' && Array.isArray(right)) {
    return right.includes(left) || (right.includes(undefined) ? undefined : false);
  }
  if (typeof right !== 'string') return undefined;
  if (node.operator === '==') return left === right;
  return node.operator === '!=' ? left !== right : undefined;
}

function canGrant({ condition }: Allow, pattern: Pattern, ours: Pattern): boolean {
  if (!overlap(pattern, ours)) return false;
  const known = new Map<string, string>();
  for (const [index, { kind, name }] of pattern.entries()) {
    // Past a recursive wildcard, positions no longer line up.
    if (kind === 'recursive') {
      for (const later of pattern.slice(index)) known.delete(later.name);
      break;
    }
    const our = ours[index];
    if (kind !== 'wildcard') continue;
    if (our?.kind === 'literal') known.set(name, our.name);
    else known.delete(name);
  }
  return !condition || settle(condition, known) !== false;
}

/** The rules outside Slotlock's block that could grant access to a collection matched inside it. */
export function findOpenings(file: RulesFile, block: Span): Opening[] {
  const isOurs = ({ start }: Span) => start >= block.start && start < block.end;
  const statements = [...walk(file.body)];
  // The first three segments are /databases/{database}/documents.
  const ours = statements.flatMap(([statement, pattern]) =>
    statement.kind === 'match' && isOurs(statement) && pattern.length > 3 ? [pattern] : [],
  );
  const nameOf = (pattern: Pattern) =>
    pattern
      .slice(3)
      .flatMap(({ name }, index) => (index % 2 === 0 ? [name] : []))
      .join('/');

  return statements.flatMap(([allow, pattern]) => {
    if (allow.kind !== 'allow' || isOurs(allow)) return [];
    const reached = ours.filter((our) => canGrant(allow, pattern, our));
    return reached.length > 0 ? [{ allow, collections: [...new Set(reached.map(nameOf))] }] : [];
  });
}
