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
