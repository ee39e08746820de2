import { show } from '../../checks.js';

// The default operations of the numeric algorithms. Unlike JavaScript's operators, they never coerce.

function checkNumeric(a: unknown, b: unknown, verb: string): void {
  if (typeof a === typeof b && (typeof a === 'number' || typeof a === 'bigint')) return;
  throw new TypeError(
    `Cannot ${verb} ${show(a)} and ${show(b)}: by default that takes two numbers or two bigints. For others pass an operation.`,
  );
}

export function plus(a: unknown, b: unknown): unknown {
  if (typeof a !== 'string' || typeof b !== 'string') checkNumeric(a, b, 'add');
  return (a as number) + (b as number);
}

export function minus(a: unknown, b: unknown): unknown {
  checkNumeric(a, b, 'subtract');
  return (a as number) - (b as number);
}

export function times(a: unknown, b: unknown): unknown {
  checkNumeric(a, b, 'multiply');
  return (a as number) * (b as number);
}
