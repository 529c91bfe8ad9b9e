/** Offsets into the source, in UTF-16 units. `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%';
export type OrderOperator = '<' | '<=' | '>' | '>=';
export type BinaryOperator = ArithmeticOperator | OrderOperator | '==' | '!=' | 'in';

export type Expression = Span &
  (
    | { kind: 'literal'; value: null | boolean | bigint | number | string | Uint8Array }
    | { kind: 'name'; name: string }
    | { kind: 'group'; inner: Expression }
    | { kind: 'list'; items: Expression[] }
    | { kind: 'map'; entries: [key: Expression, value: Expression][] }
    | { kind: 'path'; segments: (string | Expression)[] }
    | { kind: 'member'; target: Expression; name: string }
    | { kind: 'index'; target: Expression; index: Expression }
    | { kind: 'slice'; target: Expression; from?: Expression; to?: Expression }
    | { kind: 'call'; name: string; args: Expression[] }
    | { kind: 'method'; target: Expression; name: string; args: Expression[] }
    | { kind: 'unary'; operator: '!' | '-'; operand: Expression }
    | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
    | { kind: 'logical'; operator: '&&' | '||'; left: Expression; right: Expression }
    | { kind: 'is'; operand: Expression; type: string }
    | { kind: 'ternary'; test: Expression; whenTrue: Expression; whenFalse: Expression }
  );

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export interface LetBinding extends Span {
  name: string;
  value: Expression;
}

export interface FunctionDeclaration extends Span {
  kind: 'function';
  name: string;
  parameters: string[];
  bindings: LetBinding[];
  result: Expression;
}

export interface Allow extends Span {
  kind: 'allow';
  /** As written, so `read` and `write` are not expanded. */
  methods: string[];
  /** Absent in `allow read;`, which always grants. */
  condition?: Expression;
}

/** `users`, `{userId}` or `{rest=**}`. */
export interface PatternSegment {
  kind: 'literal' | 'wildcard' | 'recursive';
  name: string;
}

export interface Match extends Span {
  kind: 'match';
  pattern: PatternSegment[];
  /** The offset just after the opening brace. */
  bodyStart: number;
  body: Statement[];
}

export interface Service extends Span {
  kind: 'service';
  name: string;
  bodyStart: number;
  body: Statement[];
}

export type Statement = Service | Match | Allow | FunctionDeclaration;

export interface RulesFile {
  /** `'1'` when the file has no `rules_version`. */
  version: string;
  body: Statement[];
}

/** The direct subexpressions, in source order. */
export function childrenOf(node: Expression): Expression[] {
  switch (node.kind) {
    case 'literal':
    case 'name':
      return [];
    case 'group':
      return [node.inner];
    case 'list':
      return node.items;
    case 'map':
      return node.entries.flat();
    case 'path':
      return node.segments.filter((segment) => typeof segment !== 'string');
    case 'member':
      return [node.target];
    case 'index':
      return [node.target, node.index];
    case 'slice':
      return [node.target, node.from, node.to].filter((part) => part !== undefined);
    case 'call':
      return node.args;
    case 'method':
      return [node.target, ...node.args];
    case 'unary':
    case 'is':
      return [node.operand];
    case 'binary':
    case 'logical':
      return [node.left, node.right];
    case 'ternary':
      return [node.test, node.whenTrue, node.whenFalse];
  }
}

/** Every statement at any depth, in source order. */
export function statementsOf(block: { body: Statement[] }): Statement[] {
  return block.body.flatMap((statement) =>
    'body' in statement ? [statement, ...statementsOf(statement)] : [statement],
  );
}

/** The line and column of an offset, both counted from 1. */
export function positionAt(source: string, offset: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  for (let at = source.indexOf('\n'); at >= 0 && at < offset; at = source.indexOf('\n', at + 1)) {
    line++;
    lineStart = at + 1;
  }
  return { line, column: offset - lineStart + 1 };
}
