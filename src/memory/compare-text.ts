/**
 * Compares two strings that are known to agree before `from`, as `<` does. It gives 0 if they are equal. Otherwise the
 * sign is their order, and the magnitude is one more than the length of their common prefix.
 */
export function compareText(a: string, b: string, from: number): number {
  if (a === b) return 0;
  const common = Math.min(a.length, b.length);
  for (let i = from; i < common; i++) {
    const difference = a.charCodeAt(i) - b.charCodeAt(i);
    if (difference !== 0) return difference < 0 ? -i - 1 : i + 1;
  }
  return Math.sign(a.length - b.length) * (common + 1);
}
