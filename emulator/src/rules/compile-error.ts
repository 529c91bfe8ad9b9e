/** Rules that production would refuse to deploy. The message starts with `line:column`. */
export class RulesCompileError extends Error {
  override readonly name = 'RulesCompileError';

  constructor(
    readonly reason: string,
    readonly line: number,
    readonly column: number,
  ) {
    super(`${line}:${column} ${reason}`);
  }
}
