/** By nearest rank. */
export function percentile(values: number[], percent: number): number {
  return [...values].sort((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1] ?? NaN;
}

export function median(values: number[]): number {
  return percentile(values, 50);
}

/** Three significant digits, or the whole number if it has more. */
export function figure(value: number): string {
  return value.toLocaleString(
    'en',
    value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  );
}

/** Prints a Markdown table. */
export function printTable(rows: Record<string, string | number>[]): void {
  const line = (cells: (string | number)[]): string =>
    `| ${cells.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)).join(' | ')} |`;
  const columns = Object.keys(rows[0] ?? {});
  const header = [line(columns), line(columns.map(() => '---'))];
  console.log([...header, ...rows.map((row) => line(Object.values(row))), ''].join('\n'));
}

/** Says whether a target was reached. A miss makes the exit code 1. */
export function printTarget(reached: boolean, description: string): void {
  console.log(`${reached ? 'Reached' : 'MISSED'}: ${description}`);
  if (!reached) process.exitCode = 1;
}
