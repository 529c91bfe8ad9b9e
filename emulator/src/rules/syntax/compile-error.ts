import { positionAt } from './ast.ts';

/** Rules that production would refuse to deploy. The message starts with `line:column`. */
export class RulesCompileError extends Error {
  override readonly name = 'RulesCompileError';
  readonly reason: string;
  readonly line: number;
  readonly column: number;

  constructor(reason: string, source: string, offset: number) {
    const { line, column } = positionAt(source, offset);
    super(`${line}:${column} ${reason}`);
    this.reason = reason;
    this.line = line;
    this.column = column;
  }
}

/** Runs a recursive pass over the rules, and refuses rules that would overflow the stack. */
export function withinStack<Result>(source: string, pass: () => Result): Result {
  try {
    return pass();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new RulesCompileError('The rules are nested too deeply', source, 0);
  }
}
