export const formatNumber = (value: number): string => value.toLocaleString();

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${formatNumber(amount)} ${Math.abs(amount) === 1 ? one : many}`;
}

export const credits = (amount: number): string => count(amount, 'credit');

/** `outside_hours` becomes "Outside hours". */
export function sentenceCase(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1).replace(/[_.]/g, ' ');
}
