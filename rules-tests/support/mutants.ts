import {
  childrenOf,
  listConditions,
  parseRules,
  positionAt,
  type Expression,
  type Span,
} from '@slotlock/emulator/rules/index';

/** The rules with one check disabled or bent. */
export interface Mutant {
  description: string;
  rules: string;
  /** The offset of the condition that it changes. */
  condition: number;
  /** A test is likeliest to notice if the condition had this outcome in it. */
  noticedWhen: boolean;
  /** The field that is no longer checked, which a test of it probably names. */
  field?: string;
}

const OTHER_SIDE_OF_BOUNDARY = { '<': '<=', '<=': '<', '>': '>=', '>=': '>' };

/** Each document that is compared with a map, as `subject == {…}` or `subject.diff({…})`. */
function comparedMaps(node: Expression): { subject: Expression; map: Expression }[] {
  if (node.kind === 'binary' && node.right.kind === 'map')
    return [{ subject: node.left, map: node.right }];
  if (node.kind === 'method' && node.args[0]?.kind === 'map')
    return [{ subject: node.target, map: node.args[0] }];
  return childrenOf(node).flatMap(comparedMaps);
}

/**
 * Every condition made true and made false, every bound moved by one, and every field of an
 * expected document left unchecked.
 */
export function mutantsOf(source: string): Mutant[] {
  const textOf = ({ start, end }: Span) => source.slice(start, end);
  const mutants: Mutant[] = [];

  for (const { expression, role } of listConditions(parseRules(source))) {
    const add = (span: Span, replacement: string, noticedWhen: boolean, field?: string) => {
      if (textOf(span) === replacement) return;
      const original = textOf(span).replace(/\s+/g, ' ').slice(0, 70);
      const where = `line ${positionAt(source, span.start).line}${field ? ` (${field})` : ''}`;
      mutants.push({
        description: `${where}: ${original} → ${replacement}`,
        rules: source.slice(0, span.start) + replacement + source.slice(span.end),
        condition: expression.start,
        noticedWhen,
        field,
      });
    };
    add(expression, 'true', false);
    add(expression, 'false', true);

    // A ternary's bounds clamp, so both of its branches agree on the boundary.
    if (expression.kind === 'binary' && role !== '?') {
      const { left, operator, right } = expression;
      const moved = OTHER_SIDE_OF_BOUNDARY[operator];
      if (moved)
        add(expression, `${textOf(left)} ${moved} ${textOf(right)}`, operator.endsWith('='));
    }
    for (const { subject, map } of comparedMaps(expression)) {
      for (const [{ value: field }, value] of map.entries) {
        add(value, `${textOf(subject)}.${field}`, false, field);
      }
    }
  }
  return mutants;
}
